"""Numbers for reading, to the decimals that suit each quantity. Files get all their digits."""

import re
from collections.abc import Callable, Sequence

from .output import defined, printable

_PER_CENT = re.compile(r"((relative|mean|max|p\d0)_)?error|completeness|dissimilarity")
_CHANCE = re.compile(r"p|p_fit|p_m0")
_RATE = re.compile(r"observed|fitted|reported|adjusted|f\d\d(_\d\d)?|r|birth_rate")
_DECIMALS = {
    0: "births exposure women women_implausible recall_years",
    2: "deviance lr_m0 L2 X2 BIC mean_age sd_age marriage_mean smam generation_length "
    "stable_mean_age wave_length",
    3: "a0 k m M C K alpha beta tfr completed parity v n e1 e2 weight distance factor P F PF "
    "smam_hajnal",
    4: "r1 par1 par2 parity1 parity2 parity3 skew r_squared share_childless share_not_stated",
}
_OF_NAME = {name: count for count, names in _DECIMALS.items() for name in names.split()}
_QUALIFIER = re.compile(r"^(target|input)_|_(low|high)$")
MOST_DIGITS = 9  # before the point


def _writer(name: str, numbers: Sequence[float]) -> Callable[[float], str]:
    """Choose how a column's numbers are written, by its name or else by their size."""
    name = _QUALIFIER.sub("", name)
    largest = max(map(abs, numbers), default=0)
    if _PER_CENT.fullmatch(name):
        return "{:z.2f}%".format
    if _CHANCE.fullmatch(name):
        return lambda p: "<0.001" if p < 0.001 else f"{p:.3f}"
    if largest >= 10**MOST_DIGITS or (name in ("sum_of_squares", "mse") and largest < 0.1):
        return "{:.2e}".format
    if name == "rate" and largest < 1:  # as it was given; or per million, as the 1974 tables are
        exact = (n for n in (3, 4, 5) if all(abs(x - round(x, n)) < 1e-12 for x in numbers))
        decimals = next(exact, 6)
    elif _RATE.fullmatch(name) and largest < 1:
        decimals = 5
    elif name in _OF_NAME and (_OF_NAME[name] or all(abs(x - round(x)) < 1e-6 for x in numbers)):
        decimals = _OF_NAME[name]
    elif 0 < largest < 1e-4:
        return "{:.2e}".format
    else:
        limits = (1000, 1), (100, 2), (1, 3), (0.01, 4)
        decimals = next(
            (count for least, count in limits if largest >= least), 5 + (largest < 1e-3)
        )
    return lambda x: f"{x:z.{decimals}f}"


def for_reading(name: str, values: Sequence[object]) -> list[str]:
    """Round one column for reading. An undefined value becomes a dash."""
    plain = [defined(value) for value in values]
    write = _writer(name, [x for x in plain if isinstance(x, float)])

    def show(value: object) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, float):
            return write(value)
        return "-" if value is None else printable(str(value))

    return list(map(show, plain))
