import pytest

from frpexp.core.errors import InputError
from frpexp.text.units import byte_count, seconds


def test_durations():
    written = [10, "10", "10s", "2min", "2 Minutes", "0,5 s", "250ms", "1h30m", "1e3", "01:00:30"]
    assert [seconds(each, "limit") for each in written] == [10, 10, 10, 120, 120, 0.5, 0.25, 5400, 1000, 3630]


def test_sizes_count_in_powers_of_1024():
    written = ["4GB", "4 GiB", "0.5g", "500MB", 2**30]
    assert [byte_count(each, "limit") for each in written] == [2**32, 2**32, 2**29, 500 * 2**20, 2**30]


@pytest.mark.parametrize(
    "value", [0, -1, True, None, "", "soon", "10 parsecs", "1h30", "1:30", "1,000s", 10**400]
)
def test_what_is_no_duration_is_refused(value):
    with pytest.raises(InputError, match=r"^time_limit: "):
        seconds(value, "time_limit")


def test_a_small_size_without_a_unit_is_a_mistake():
    with pytest.raises(InputError, match="4 has no unit"):
        byte_count(4, "memory_limit")
