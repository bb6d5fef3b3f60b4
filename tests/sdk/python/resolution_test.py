import pytest

import tactus


def test_decimal_steps_are_the_decimals(join):
    federate = join("a", lookahead=0.1, resolution=1e-9)
    assert federate.query_resolution() == 1e-9
    assert federate.round_time(0.1 + 0.2) == 0.3
    assert list(federate.steps(0.1, until=0.1 * 33)) == [n / 10 for n in range(33)]


def test_period_that_is_no_multiple_still_advances(join):
    federate = join("a", lookahead=1, resolution=0.1)
    assert list(federate.steps(1 / 3, until=2)) == [0, 0.3, 0.7, 1, 1.3, 1.7]
    with pytest.raises(tactus.errors.InvalidArgument, match="resolution"):
        next(federate.steps(0.01))


def test_none_by_default(join):
    federate = join("a")
    assert federate.query_resolution() is None
    assert federate.round_time(0.1 + 0.2) == 0.1 + 0.2
