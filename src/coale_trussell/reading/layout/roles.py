"""The roles that a row or a column can have, and the named rules that give them."""

from collections.abc import Callable, Iterator
from enum import Enum, StrEnum, auto
from typing import Generic, NamedTuple, TypeVar

from ...advice import as_written

Item = TypeVar("Item")
LONGEST_QUOTATION = 50


class Role(StrEnum):
    HEADING = "heading"
    BLOCK_TITLE = "block title"
    DATA = "data"
    TOTAL = "total"
    OTHER_INDICATOR = "other indicator"
    REMARK = "remark"
    NOT_UNDERSTOOD = "not understood"


class Doubt(Enum):
    """When a rule's judgement may have lost or misplaced data, so that a note is not enough."""

    NEVER = auto()
    ALWAYS = auto()
    BESIDE_A_SHORT_RUN = auto()  # of ages, which may lack just this row or column
    BEFORE_A_SHORT_RUN = auto()  # which is the first of the table


class PointsTo(Enum):
    """The cell to which a message about a row points."""

    NOWHERE = auto()
    TO_THE_AGE = auto()
    BEYOND_THE_HEADING = auto()
    TO_THE_LACKING_FIGURE = auto()


class RoleRule(NamedTuple):
    """A rule that gives a row or a column its role.

    `sentence` says why the rule gives its role, in words that a user can check.

    It may have fields, such as {label}, which are filled in for each row or column.
    """

    name: str
    role: Role
    sentence: str
    doubt: Doubt = Doubt.NEVER
    points: PointsTo = PointsTo.NOWHERE


class Judgement(NamedTuple):
    """What a rule made of one row or column, or of several that are alike.

    Attributes
    ----------
    label
        The text by which a message quotes the row or the column.
    reason
        The rule's sentence, with its fields filled in.
    column
        The name of the column to which a message about a row should point, if any.
    doubtful
        Whether data may have been lost or misplaced, so that a note is not enough.
    """

    rule: RoleRule
    label: str
    reason: str
    column: str = ""
    doubtful: bool = False

    @classmethod
    def of(cls, rule: RoleRule, label: str = "", doubtful: bool = False) -> "Judgement":
        reason = rule.sentence.format(label=quoted(label))
        return cls(rule, label, reason, doubtful=doubtful or rule.doubt is Doubt.ALWAYS)

    def problem(self, row: int) -> str:
        place = f"row {row}, column {as_written(self.column)}" if self.column else f"row {row}"
        return f"{place}: {self.reason}"


def quoted(text: str) -> str:
    text = " ".join(text.split())
    return repr(text if len(text) <= LONGEST_QUOTATION else text[: LONGEST_QUOTATION - 3] + "...")


class Rules(Generic[Item]):
    """Rules in order. The first whose test an item passes gives the item its role."""

    def __init__(self) -> None:
        self._tests: list[tuple[RoleRule, Callable[[Item], bool]]] = []

    def add(
        self,
        role: Role,
        sentence: str,
        doubt: Doubt = Doubt.NEVER,
        points: PointsTo = PointsTo.NOWHERE,
    ) -> Callable[[Callable[[Item], bool]], RoleRule]:
        """Make a rule of a test. The rule takes the test's name, and its place in the module."""

        def register(test: Callable[[Item], bool]) -> RoleRule:
            rule = RoleRule(test.__name__.replace("_", " "), role, sentence, doubt, points)
            self._tests.append((rule, test))
            return rule

        return register

    def first_for(self, item: Item) -> RoleRule:
        return next(rule for rule, test in self._tests if test(item))

    def __iter__(self) -> Iterator[RoleRule]:
        return (rule for rule, _ in self._tests)
