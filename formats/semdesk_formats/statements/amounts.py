"""Amounts that are more than a number: words, and money in a named currency."""

from dataclasses import replace

import numpy as np

from semdesk_calc.arrays import Mask
from semdesk_calc.problems import InputError, Problem, Severity
from semdesk_calc.vocabulary import Measure
from semdesk_formats.cells.words import flag_word, quoted
from semdesk_formats.statements.entries import Entries
from semdesk_formats.statements.fields import Field
from semdesk_formats.statements.measures import StatedUnit
from semdesk_formats.statements.values import Values


def with_words_read(values: Values, entries: Entries, problems: list[Problem]) -> Values:
    """A flag may be Y or N. An unknown name that holds text is left out. Any other word is an error."""
    if not entries.has(Field.WORD):
        return values
    words, word = entries.interpreted([Field.WORD], lambda texts: texts[Field.WORD])
    worded, flags = entries.fields[Field.WORD] != 0, np.array([flag_word(text) for text in words], np.float64)[word]
    flagged = worded & ~np.isnan(flags) & values.where(lambda kind: kind.term and kind.term.measure is Measure.FLAG)
    numeric = values.where(lambda kind: kind.is_money or (kind.term and kind.term.measure is not Measure.TEXT))
    if (wrong := worded & ~flagged & numeric).any():
        at = int(wrong.argmax())
        raise InputError.of(f"{quoted(words[word[at]])} is not a number.", values.place(at))
    unknown = values.where(lambda kind: not kind.term)
    values.remark(problems, Severity.WARNING, worded & unknown, "Words in place of numbers are left out: {names}.")
    return replace(values, value=np.where(flagged, flags, values.value))


def check_currencies(values: Values, entries: Entries, problems: list[Problem]) -> None:
    """A unit is billed in one currency, which standing data gives. Prices are held in euro."""
    currencies, currency = entries.interpreted([Field.CURRENCY], lambda texts: StatedUnit.of(texts[Field.CURRENCY]))
    if not any("gbp" in unit.spelling for unit in [*currencies, *(kind.unit for kind in values.kinds)]):
        return
    unlabelled = values.where(lambda kind: not kind.unit.understood)

    def stated_in(spelling: str) -> Mask:
        marked: Mask = np.array([unit.spelling == spelling for unit in currencies], bool)[currency]
        return values.where(lambda kind: kind.unit.spelling == spelling) | (unlabelled & marked)

    pounds, euro = stated_in("gbp"), stated_in("eur")
    billed = values.where(lambda kind: kind.is_money and (not kind.term or kind.term.billed))
    if (mixed := billed & euro & values.sharing(("unit", "name"), pounds) & ~values.of_no_unit).any():
        message = "This charge is in euro here, and in pounds elsewhere for the same unit."
        raise InputError.of(message, values.place(int(mixed.argmax())), "Keep the currency that the unit is billed in.")
    if (billed & pounds).any():
        fix = "Give their units CURRENCY GBP in standing data."
        problems.append(Problem(Severity.NOTE, "Some amounts are in pounds.", entries.origin, fix, "unit"))
    priced = values.where(lambda kind: kind.term and kind.term.measure.startswith("EUR"))
    message = "Marked as pounds, with no unit of their own, but taken to be in euro like all prices: {names}."
    values.remark(
        problems, Severity.WARNING, pounds & unlabelled & priced, message, "Check one against its published value."
    )
