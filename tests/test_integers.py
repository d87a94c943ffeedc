import random
import sys

import pytest

from cacrepl import integers


@pytest.fixture
def numbers(monkeypatch):
    monkeypatch.setattr(integers, "_PIECE_BITS", 200)
    chance = random.Random(1)
    return [0, 1, 10**700, 2**1990 - 1, *[chance.getrandbits(chance.randrange(1, 9000)) for _ in range(20)]]


def test_products_and_powers_agree_with_python(numbers):
    for a, b in zip(numbers, reversed(numbers), strict=True):
        assert integers.multiply(a, b) == a * b
        assert integers.multiply(-a, b) == -a * b
        assert integers.power(a % 1000, b % 1000) == (a % 1000) ** (b % 1000)


def test_digits_agree_with_python_whatever_limit_the_host_sets(numbers):
    texts = [str(number) for number in numbers]
    usual = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(640)
    try:
        assert [integers.to_digits(number) for number in numbers] == texts
        assert [integers.from_digits(text) for text in texts] == numbers
    finally:
        sys.set_int_max_str_digits(usual)
