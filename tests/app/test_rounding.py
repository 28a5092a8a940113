"""Every figure is rounded once, as exact decimal arithmetic would round it."""

import random
import re
from decimal import Decimal

import pytest

from app.text import number_formats
from app.text.units import Unit, relative
from engine.evidence.number_formats import written

SCALES = {"million": 10**6, "billion": 10**9}


def read(text):
    number = Decimal(re.search(r"-?[\d,.]+", text.replace("−", "-").replace("€", ""))[0].replace(",", ""))
    return number * SCALES.get(text.split()[-1], 1)


def rounded_once(value, figures, most_decimals):
    exact = Decimal(value)
    return exact.quantize(Decimal(1).scaleb(max(exact.adjusted() + 1 - figures, -most_decimals)))


def samples(powers):
    """Digits rich in fours, fives and nines, where a second rounding shows. The last one rules out ties."""
    chance = random.Random(15)
    for _ in range(3000):
        digits = "".join(chance.choices("01445599", k=6))
        yield float(f"{chance.choice('+-')}{chance.randint(1, 9)}.{digits}7e{chance.choice(powers)}")


@pytest.mark.parametrize(
    ("write", "powers", "wanted"),
    [
        (number_formats.significant, range(-6, 7), lambda x: rounded_once(x, 3, 4)),
        (lambda x: number_formats.significant(x, 2, 3), range(-5, 1), lambda x: rounded_once(x, 2, 3)),
        (Unit("years").change(), range(-4, 3), lambda x: rounded_once(x, 3, 2)),
        (Unit("count"), range(-3, 13), lambda x: rounded_once(x, 3, int(abs(x) < 10))),
        (Unit("money", "EUR").change(), range(-3, 13), lambda x: rounded_once(x, 3, int(abs(x) < 10))),
        (Unit("share"), range(-7, 0), lambda x: rounded_once(100 * x, 3, 3)),
        (Unit("share").change(), range(-7, -1), lambda x: rounded_once(100 * x, 2, 2)),
        (lambda x: relative(x, 100), range(-4, 1), lambda x: rounded_once(abs(x), 2, 2)),
        (written, range(-6, 3), lambda x: rounded_once(x, 3, 9)),
    ],
)
def test_a_figure_is_what_decimal_rounds_it_to(write, powers, wanted):
    assert [(x, write(x)) for x in samples(powers) if read(write(x)) != wanted(x)] == []


def test_a_loss_of_0_1146_years_is_written_as_0_11():
    assert Unit("years").change()(-0.1146) == "−0.11"
