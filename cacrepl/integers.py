"""Arithmetic on integers of millions of digits, in pieces of a few milliseconds.

Python does one multiplication, power or conversion in one call, which neither a time limit nor Ctrl-C can stop.
"""

from __future__ import annotations

_PIECE_BITS = 1 << 16
_PIECE_DIGITS = 600  # below any limit that the host may have put on the digits of an integer
_PRINTABLE_BITS = 1990  # fewer than `_PIECE_DIGITS` digits


def multiply(a: int, b: int) -> int:
    """Karatsuba's method, down to pieces that Python may have."""
    if a.bit_length() < b.bit_length():
        a, b = b, a
    if a.bit_length() * b.bit_length() <= _PIECE_BITS**2 or b.bit_length() < 64:
        return a * b
    half = a.bit_length() // 2
    a_high, a_low = _split(a, half)
    if b.bit_length() <= half:
        return (multiply(a_high, b) << half) + multiply(a_low, b)
    b_high, b_low = _split(b, half)
    high, low = multiply(a_high, b_high), multiply(a_low, b_low)
    middle = multiply(a_high + a_low, b_high + b_low) - high - low
    return (high << 2 * half) + (middle << half) + low


def power(base: int, exponent: int) -> int:
    if base.bit_length() * exponent <= _PIECE_BITS:
        small: int = base**exponent
        return small
    result = 1
    for bit in f"{exponent:b}":
        result = multiply(result, result)
        if bit == "1":
            result = multiply(result, base)
    return result


def from_digits(digits: str) -> int:
    scales: dict[int, int] = {}

    def read(part: str) -> int:
        if len(part) <= _PIECE_DIGITS:
            return int(part)
        half = len(part) // 2
        high, low = read(part[:-half]), read(part[-half:])
        if half not in scales:
            scales[half] = power(5, half)
        return (multiply(high, scales[half]) << half) + low

    return read(digits)


def to_digits(value: int) -> str:
    """Of a natural number. Its halves are joined as decimals, whose multiplication takes almost linear time."""
    if value.bit_length() < _PRINTABLE_BITS:
        return str(value)
    from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

    exact = Context(prec=MAX_PREC, Emax=MAX_EMAX)
    scales: dict[int, Decimal] = {}

    def converted(part: int, bits: int) -> Decimal:
        if bits < _PRINTABLE_BITS:
            return Decimal(part)
        half = bits // 2
        high, low = _split(part, half)
        if half not in scales:
            scales[half] = exact.power(2, half)
        return exact.fma(converted(high, bits - half), scales[half], converted(low, half))

    return format(converted(value, value.bit_length()), "f")


def _split(value: int, bits: int) -> tuple[int, int]:
    return value >> bits, value & ((1 << bits) - 1)
