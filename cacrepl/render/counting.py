"""A number with its noun."""


def counted(count: int, noun: str) -> str:
    if count >= 10**15:
        return f"over 10^{(count.bit_length() - 1) * 30102 // 100000} {noun}s"
    return f"{count:,} {noun}{'s' * (count != 1)}"
