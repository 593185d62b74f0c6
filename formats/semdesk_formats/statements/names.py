"""What each value is: its name in the vocabulary, whether it is money, and how its unit converts."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from semdesk_calc.arrays import Ints
from semdesk_calc.figures import ALL_CHARGES
from semdesk_calc.problems import Place, Problem, Severity
from semdesk_calc.vocabulary import TERMS, Measure, Term, nearest_name
from semdesk_formats.cells.words import quoted, value_text
from semdesk_formats.reader import ReadOptions
from semdesk_formats.statements.entries import Entries
from semdesk_formats.statements.fields import Field
from semdesk_formats.statements.measures import StatedUnit

_GRAND_TOTALS = re.compile(r"(GRAND|NET)?[ _]?TOTAL([ _]?(AMOUNT|CHARGES))?")
_SUBTOTAL = re.compile(r"(.+)[ _](?:SUB)?TOTAL")
_POWER_BY_CASE = re.compile(r"q[A-Z]\w*")
"""The Code writes a quantity in MW with a small q, and one in MWh with a capital."""
_LIMITS = ("CSLLA", "CSLLB")
"""Money that holds through a day, and is not a sum over it."""
_MOST_LISTED = 12


@dataclass(frozen=True)
class Named:
    """`factor` turns the stated value into the vocabulary's measure. It is NaN where nothing does."""

    name: str
    written: str
    unit: StatedUnit
    factor: float
    is_money: bool
    in_summary: bool

    @property
    def term(self) -> Term | None:
        return TERMS.get(self.name)

    @property
    def is_energy(self) -> bool:
        return self.term is not None and self.term.measure is Measure.ENERGY


def read_names(entries: Entries, options: ReadOptions) -> tuple[list[Named], Ints]:
    """The distinct kinds of value, and each entry's index into them."""
    fields = (Field.NAME, Field.CHARGE, Field.MEASURE, Field.SUMMARY)
    return entries.interpreted(fields, partial(_named, options, entries.has(Field.CHARGE)))


def _named(options: ReadOptions, marks_charges: bool, texts: dict[Field, str]) -> Named:
    written, in_summary = value_text(texts[Field.NAME]), bool(texts[Field.SUMMARY])
    unit = StatedUnit.of(texts[Field.MEASURE])
    # A determinant inside a charge does not share that charge's currency.
    if not unit.spelling or (unit.is_currency and texts[Field.CHARGE] not in ("", texts[Field.NAME])):
        unit = StatedUnit.of("MW" if _POWER_BY_CASE.fullmatch(written) else "")
    name = options.name_for(written)
    if name not in TERMS and (summed := _SUBTOTAL.fullmatch(name)) and options.name_for(summed[1]) in TERMS:
        name, in_summary = options.name_for(summed[1]), True
    if name not in TERMS and unit.is_power and _POWER_BY_CASE.fullmatch(written):
        name = options.name_for(f"{name}_MW")  # In capitals it would clash with its twin in MWh.
    if _GRAND_TOTALS.fullmatch(name) or (not name and in_summary):
        return Named(ALL_CHARGES, written, unit, 1.0, True, True)
    if term := TERMS.get(name):
        factor = None if term.measure is Measure.TEXT else unit.factor_to(term.measure)
        is_money = term.measure is Measure.MONEY and name not in _LIMITS
        return Named(name, written, unit, np.nan if factor is None else factor, is_money, in_summary)
    # Where a statement marks its charges, other amounts of money are steps on the way and not part of the bill.
    is_charge = texts[Field.CHARGE] == texts[Field.NAME] if marks_charges else unit.is_currency
    return Named(name, written, unit, unit.factor_to(Measure.MONEY) or 1.0, is_charge, in_summary)


def remarks_on(kinds: list[Named], numbers: Ints, entries: Entries) -> list[Problem]:
    """What was converted, what could not be, and which names and units are unknown."""
    problems = []

    def first_of(kind: Named) -> Place:
        return entries.place(int((numbers == kinds.index(kind)).argmax()))

    for kind in kinds:
        if kind.term and np.isnan(kind.factor):
            stated = f"is in {kind.unit.written}, but semdesk holds {kind.name} as {kind.term.measure}"
            stated = "is read only from standing data" if kind.term.measure is Measure.TEXT else stated
            message = f"{kind.written} {stated}. It is left out."
            problems.append(Problem(Severity.WARNING, message, first_of(kind), rule="unit"))
        elif kind.term and kind.factor != 1:
            message = f"{kind.written} is in {kind.unit.written}: multiplied by {kind.factor:g} for {kind.name}"
            problems.append(Problem(Severity.NOTE, f"{message} ({kind.term.measure}).", first_of(kind), rule="unit"))
    if odd := [kind for kind in kinds if kind.term and kind.unit.spelling and not kind.unit.understood]:
        listed = listing([f"{quoted(kind.unit.written)} for {kind.name}" for kind in odd])
        message = f"Units not understood, so taken to be the usual ones: {listed}."
        problems.append(Problem(Severity.WARNING, message, first_of(odd[0]), rule="unit"))
    if unknown := [kind for kind in kinds if kind.name and not kind.term and kind.name != ALL_CHARGES]:
        listed = listing([kind.name for kind in unknown], _with_suggestion)
        message = f"Names that semdesk does not know are kept, but no rule checks them: {listed}."
        fix = "Map any that has another name here with 'semdesk workspace map-name'."
        problems.append(Problem(Severity.WARNING, message, first_of(unknown[0]), fix, "unknown-name"))
    return problems


def listing(items: list[str], shown: Callable[[str], str] = str) -> str:
    """The first few distinct items, and how many more there are."""
    distinct = list(dict.fromkeys(items))
    more = len(distinct) - _MOST_LISTED
    return ", ".join(map(shown, distinct[:_MOST_LISTED])) + (f" and {more:,} more" if more > 0 else "")


@lru_cache(maxsize=1024)
def _with_suggestion(name: str) -> str:
    nearest = nearest_name(name)
    return f"{name} (nearest: {nearest})" if nearest else name
