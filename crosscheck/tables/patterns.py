"""A row, a column or a whole table that is off by one factor: a slip of unit or convention."""

from collections.abc import Sequence

from flint import fmpq

from crosscheck.auditing.records import Claim
from crosscheck.verdicts.verdict import Verdict
from exact.numbers.decimals import leading_place, parse_decimal, significant

_FEWEST = 3
_SAMPLE = 400
_MEANINGS = {
    fmpq(12): "feet and inches",
    fmpq(144): "square feet and inches",
    fmpq(1728): "cubic feet and inches",
    fmpq(254, 10): "inches and millimetres",
}


def factor_range(claim: Claim) -> tuple[fmpq, fmpq] | None:
    """The factors that would make the printed number right. They only explain; they never judge."""
    true = fmpq(0) if claim.computed is None else claim.computed.ball(100).mid().fmpq()
    if not true or claim.computed is None or claim.computed.ball(100).contains(0):
        return None
    number = claim.number
    slack = abs(number.value) / 10**20 if number.place is None else number.unit * fmpq(51, 100)
    low, high = sorted(((number.value - slack) / true, (number.value + slack) / true))
    return low, high


def _simplest(low: fmpq, high: fmpq) -> tuple[fmpq, str]:
    """The plainest number in a range that does not hold zero, and its name."""
    sign, middle = (1 if low > 0 else -1), (low + high) / 2
    sizes = [fmpq(10) ** leading_place(middle * 3), *_MEANINGS, *map(fmpq, range(2, 13))]
    for size in sizes:
        for factor in (sign * size, sign / size):
            if low <= factor <= high:
                text = "25.4" if size.q != 1 else str(size)
                text = "-" * (sign < 0) + (text if abs(factor) == size else f"1/{text}")
                return factor, text + (
                    f" (as between {_MEANINGS[size]})" if size in _MEANINGS else ""
                )
    texts = (significant(middle, digits) for digits in range(2, 8))
    return middle, "about " + next(
        (t for t in texts if low <= _value(t) <= high), significant(middle, 8)
    )


def _value(text: str) -> fmpq:
    return parse_decimal(text) or fmpq(0)


def common_factor(claims: Sequence[Claim]) -> tuple[fmpq, str] | None:
    """The factor, and a phrase for it, if nearly all of these cells share one."""
    if 2 * sum(claim.verdict == Verdict.WRONG for claim in claims) < max(
        len(claims), 2 * _FEWEST - 1
    ):
        return None
    stride = len(claims) // _SAMPLE + 1
    ranges = [found for claim in claims[::stride] if (found := factor_range(claim))]
    # Sweep along the ranges' ends to find the stretch that most of them cover.
    ends = sorted([(low, 0) for low, _ in ranges] + [(high, 1) for _, high in ranges])
    depth = best = 0
    low = high = fmpq(0)
    for n, (end, closes) in enumerate(ends):
        depth += -1 if closes else 1
        if depth > best:
            best, low, high = depth, end, ends[n + 1][0]
    if best < max(_FEWEST, len(ranges) * 4 / 5) or low * high <= 0 or low <= 1 <= high:
        return None
    factor, name = _simplest(low, high)
    return (
        factor,
        "has the opposite sign" if factor == -1 else f"is off by a constant factor of {name}",
    )
