"""Durations are read from their text, so each of MPXJ's spellings must be known."""

from math import inf, nan

import pytest

from mdfa_bridge import InputError
from mdfa_bridge._plan.records import Lengths
from mdfa_bridge._read.jvm import java
from mdfa_bridge._read.values import amount_and_unit, is_elapsed, minutes

LENGTHS = Lengths(450, 2250, 9000)
SIZES = {"MINUTES": 1, "HOURS": 60, "DAYS": 450, "WEEKS": 2250, "MONTHS": 9000, "YEARS": 117_000}
ELAPSED = {"MINUTES": 1, "HOURS": 60, "DAYS": 1440, "WEEKS": 10_080, "MONTHS": 43_200, "YEARS": 524_160}


def duration(amount, unit):
    return java("org.mpxj.Duration").getInstance(amount, java("org.mpxj.TimeUnit").valueOf(unit))


@pytest.mark.parametrize("amount", [2.5, -1 / 3, 1e-7, 3e12])
def test_every_unit_is_read_exactly(amount):
    for name, size in (SIZES | {f"ELAPSED_{name}": size for name, size in ELAPSED.items()}).items():
        assert minutes(duration(amount, name), LENGTHS) == amount * size
        assert is_elapsed(duration(amount, name)) == name.startswith("ELAPSED")
    assert amount_and_unit(duration(amount, "PERCENT")) == (amount, "%")
    assert amount_and_unit(duration(amount, "ELAPSED_PERCENT")) == (amount, "e%")


@pytest.mark.parametrize(("amount", "unit"), [(nan, "HOURS"), (-inf, "ELAPSED_DAYS"), (50.0, "PERCENT")])
def test_what_is_no_length_of_time_is_refused(amount, unit):
    with pytest.raises(InputError, match="not a length of time"):
        minutes(duration(amount, unit), LENGTHS)
