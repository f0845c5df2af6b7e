"""What a printed number says: its digits set the precision of every comparison."""

import math
import re
from decimal import Decimal

NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")


def agrees(value: float, printed: str, relative: float = 0.0) -> bool:
    """Whether rounding or truncating `value` to the printed digits gives the printed number.

    A declared `relative` tolerance is an alternative to that test.
    """
    if not math.isfinite(value):
        return False
    ours, theirs = Decimal(repr(float(value))), Decimal(printed)
    unit = Decimal(1).scaleb(_last_place(printed))
    if theirs == 0:
        return abs(ours) < unit
    excess = (ours - theirs) * (1 if theirs > 0 else -1)
    return -unit / 2 <= excess < unit or abs(excess) <= Decimal(relative) * abs(theirs)


def like(value: float, printed: str) -> str:
    """`value` in the notation and with the digits of `printed`, and at least two of its own."""
    if not math.isfinite(value):
        return str(value)
    digits = len(Decimal(printed).as_tuple().digits)
    tiny = 0 < abs(value) < 1e-3 * abs(float(printed))
    if "e" in printed.lower() or tiny:
        return tidy(f"{value:.{max(digits - 1, 1)}e}")
    decimals = -_last_place(printed)
    if value and not agrees(value, printed):
        decimals = max(decimals, 1 - math.floor(math.log10(abs(value))))
    return f"{value:.{decimals}f}"


def tidy(text: str) -> str:
    """Drop the padding from an exponent: 1.5e-03 becomes 1.5e-3."""
    mantissa, _, exponent = text.lower().partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else text


def _last_place(printed: str) -> int:
    return int(Decimal(printed).as_tuple().exponent)
