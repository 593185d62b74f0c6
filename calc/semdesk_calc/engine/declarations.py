"""What a rule declares. Settling, explaining, reconciling and the rule reference all come from this."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntFlag, StrEnum, auto
from typing import TYPE_CHECKING, TypeVar

from semdesk_calc.arrays import Floats, Mask
from semdesk_calc.vocabulary import TERMS, Level

if TYPE_CHECKING:
    from semdesk_calc.engine.calculation import Calculation


class Grade(StrEnum):
    """From most sure to least."""

    PUBLISHED = "published"
    DERIVED = "derived"
    UNCONFIRMED = "unconfirmed"


GRADE_MEANINGS = {
    Grade.PUBLISHED: "The rule's own text or equation is in a published modification paper.",
    Grade.DERIVED: "Rebuilt from the term list and prose of a published modification paper.",
    Grade.UNCONFIRMED: "From general knowledge of the Code, not checked against its text. The paragraph number too.",
}


class Role(IntFlag):
    """What a unit is on one settlement day. It has no role on a day for which nothing is loaded."""

    GENERATOR = auto()
    DISPATCHABLE = auto()
    SUPPLIER = auto()
    ASSETLESS = auto()
    CMU = auto()
    PART_A_SUPPLIER = auto()
    PART_A_GENERATOR = auto()
    ERROR_SUPPLIER = auto()
    JURISDICTION = auto()
    WHOLE_MARKET = auto()

    TRADER = GENERATOR | SUPPLIER | ASSETLESS
    PART_A = PART_A_SUPPLIER | PART_A_GENERATOR | ERROR_SUPPLIER | JURISDICTION


Reach = Callable[["Calculation", Mask], Mask]
"""From the rows of a result to the rows that it draws on."""
Choices = tuple[tuple[str, ...], ...]
"""One name out of each group."""


@dataclass(frozen=True)
class Rule:
    name: str
    paragraph: str
    grade: Grade
    formula: str
    function: Callable[..., Floats]
    inputs: tuple[str, ...]
    applies: Role
    arithmetic: bool
    """The formula is arithmetic in the names of figures, so their numbers can be put into it."""
    takes_context: bool
    level: Level
    """The function gives a value for each row of this level. Where the figure has one a period, they are summed."""
    mod: str
    needs: Choices
    setup: Choices
    optional: tuple[str, ...]
    unless_given: bool
    reach: Reach | None
    local: tuple[str, ...]
    rate: str
    caveat: str


RULES: dict[str, list[Rule]] = {}
"""For each figure, in the order declared. Where two apply, the later wins."""

_Function = TypeVar("_Function", bound=Callable[..., Floats])


def rule(
    name: str,
    paragraph: str,
    grade: Grade,
    formula: str = "",
    *,
    words: str = "",
    applies: Role,
    over: Level | None = None,
    mod: str = "",
    needs: str = "",
    setup: str = "",
    optional: str = "",
    unless_given: bool = False,
    reach: Reach | None = None,
    local: str = "",
    rate: str = "",
    caveat: str = "",
    inputs: str = "",
) -> Callable[[_Function], _Function]:
    """Declare a rule. Its inputs are its function's parameters, after `at` if it takes the `Context`.

    `formula` is arithmetic, in which `Σ[...]` is a sum; a rule that is no arithmetic has `words`. `over` sums the
    function over a period's bands, trades or contracts. `mod` makes it a version that replaces the earlier rule.
    Where `needs` are not held on a day, a given figure or the default stands. Where `setup` was never given, the
    charge is "not set up". In both, `A|B` means either. `optional` inputs may be absent. `reach` gives the rows that
    inputs come from, except `local` ones. `rate` is the input that the result is proportional to.
    """

    def declare(function: _Function) -> _Function:
        parameters = tuple(inspect.signature(function).parameters)
        names = tuple(inputs.split()) or tuple(parameter for parameter in parameters if parameter != "at")
        declared = Rule(
            *(name, paragraph, grade, formula or words, function, names, applies, bool(formula), "at" in parameters),
            *(over or TERMS[name].level, mod, _choices(needs), _choices(setup), tuple(optional.split())),
            *(unless_given, reach, tuple(local.split()), rate, caveat),
        )
        RULES.setdefault(name, []).append(declared)
        return function

    return declare


def _choices(text: str) -> Choices:
    return tuple(tuple(group.split("|")) for group in text.split())
