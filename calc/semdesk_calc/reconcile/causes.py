"""The causes that an inspection shows, each with the way to correct it, in the order in which they are corrected."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from semdesk_calc.arrays import Ints, Mask
from semdesk_calc.engine.book import MARKET_WIDE
from semdesk_calc.engine.calculation import EXCHANGE_RATE, Calculation, rests_on
from semdesk_calc.engine.context import NoteKind
from semdesk_calc.engine.declarations import RULES, Rule
from semdesk_calc.engine.given import place_of
from semdesk_calc.engine.notes import Notebook
from semdesk_calc.reconcile.drafting import Drafts, Gap, drafted
from semdesk_calc.reconcile.findings import NAN, Cause, Finding, ImpliedRate, identity
from semdesk_calc.reconcile.implied_inputs import using_rate
from semdesk_calc.reconcile.inspection import Inspection
from semdesk_calc.reconcile.rates import Implied, rate_of
from semdesk_calc.rules.make_whole import MOD_34_18
from semdesk_calc.vocabulary import TERMS

_TRADED = ("QTDA", "QTID", "QAO", "QAB")
_ONE_FOR_THE_MARKET = ("PIMB", "PSTR", "FSQC", "SMP", "CPDP", EXCHANGE_RATE)

Correction = Callable[[Calculation, Mask], Calculation]
"""Takes a cause out of a calculation, in some rows of the grid."""


@dataclass(frozen=True)
class Stage:
    """`subject` is the figure or the modification that is corrected."""

    subject: str
    drafts: Drafts
    correct: Correction


def steps_astray(inspection: Inspection) -> Iterator[Stage]:
    """Figures that their own step does not give."""
    stated = inspection.stated
    for name in reversed(stated.steps):
        check = inspection.checks[name]
        if not check.wrong.any():
            continue
        theirs = stated.values(name)
        ours, written = theirs - check.gap, stated.given(name).written
        remaining = check.wrong
        kinds = {
            Cause.INPUT: _stands_for_its_input(inspection, name),
            Cause.ABSENT: ~written,
            Cause.UNEXPECTED: np.abs(ours) < 1e-9,
            Cause.ARITHMETIC: written,
        }
        detail = partial(_with_its_rule, inspection, _assumptions(inspection, name))
        for cause, rows in kinds.items():
            off, remaining = remaining & rows, remaining & ~rows
            if off.any():
                drafts = drafted(stated, Gap(name, off, theirs, np.round(ours, 9) + 0.0), cause, detail)
                yield Stage(name, drafts, partial(_without_offsets, name, off))


def _stands_for_its_input(inspection: Inspection, name: str) -> Mask:
    """A statement may give QMLF or QEX and not what they are made of. They are then its inputs."""
    stated = inspection.stated
    inputs = RULES[name][-1].inputs
    if inputs and (name == "QEX" or rate_of(name) == "FCLAF"):
        return ~stated.speaks(inputs[0])
    return np.zeros(len(stated.values(name)), bool)


def _assumptions(inspection: Inspection, name: str) -> dict[str, tuple[str, ...]]:
    """For each unit. An input that nobody gives is the likeliest cause of a false finding, so it comes first."""
    pinned, wrong, grid = inspection.pinned, inspection.checks[name].wrong, inspection.stated.grid
    notebook = Notebook()
    notebook.read(pinned, {name: wrong})
    notes = [note for note in notebook.notes() if note.kind in (NoteKind.ASSUMPTION, NoteKind.WARNING)]
    found = {}
    for place in np.unique(grid.down(TERMS[name].level, grid.unit)[wrong]).tolist():
        unit, rows = grid.units[place], grid.unit == place
        family = rows | grid.cmu.under(rows)
        beneath = (source for source in _TRADED if source in rests_on(name))
        absent = [source for source in beneath if not pinned.held(source)[grid.cell[family]].any()]
        lead = [f"No {' or '.join(absent)} is loaded for {unit}, so it is taken to have none."] if absent else []
        if MOD_34_18 in rests_on(name) and (inspection.stated.of_another_run & rows).any():
            lead.append("Some days of its week are of another run, whose inputs may not be those behind this figure.")
        found[unit] = (*lead, *(note.text for note in notes if unit in note.units))
    return found


def rule_at(calculation: Calculation, name: str, place: int) -> Rule | None:
    return next((worked.rule for worked in calculation.column(name).worked if worked.rows[place]), None)


def citing(finding: Finding, rule: Rule | None) -> Finding:
    return replace(finding, paragraph=rule.paragraph, grade=rule.grade) if rule else finding


def with_rate_that_fits(finding: Finding, calculation: Calculation, places: Ints) -> Finding:
    """One figure fits some rate or other, so this is a lead and not a cause."""
    rate = rate_of(finding.name)
    if finding.cause is not Cause.ARITHMETIC or not rate or finding.stated * finding.expected <= 0:
        return finding
    held = calculation[rate][places]
    if np.ptp(held) != 0:
        return finding
    return replace(finding, rate=ImpliedRate(rate, float(held[0]) * finding.stated / finding.expected, float(held[0])))


def _with_its_rule(
    inspection: Inspection, assumptions: dict[str, tuple[str, ...]], finding: Finding, places: Ints
) -> Finding:
    finding = citing(finding, rule_at(inspection.pinned, finding.name, places[0]))
    finding = replace(finding, assumptions=assumptions[finding.unit])
    return with_rate_that_fits(finding, inspection.pinned, places) if len(places) == 1 else finding


def _without_offsets(name: str, off: Mask, calculation: Calculation, rows: Mask) -> Calculation:
    corrected = off & calculation.grid.down(TERMS[name].level, rows)
    return calculation.departing(offsets={name: np.where(corrected, 0.0, calculation.departures.offsets[name])})


def inputs_astray(inspection: Inspection) -> Iterator[Stage]:
    """Stated inputs that are not the user's, and rates that the charges imply."""
    stated, shadow = inspection.stated, inspection.shadow
    for name, off in inspection.inputs.items():
        if off.any():
            ours = np.nan_to_num(shadow.given(name).values)
            gap = Gap(name, off, stated.values(name), ours, _market_wide(inspection, name))
            drafts = drafted(stated, gap, Cause.INPUT, partial(_with_our_place, shadow, name))
            yield Stage(name, drafts, partial(_with_our_input, shadow, name, off))
    for implied in inspection.implied:
        off = ~np.isnan(implied.values)
        yield Stage(implied.rate, _implied(inspection, implied), partial(_with_our_input, shadow, implied.rate, off))


def _market_wide(inspection: Inspection, name: str) -> Mask | bool:
    if name in _ONE_FOR_THE_MARKET:
        return True
    rows = inspection.stated.given(name).row
    return np.asarray((rows >= 0) & (inspection.stated.grid.book.unit[rows] == MARKET_WIDE))


def _with_our_place(shadow: Calculation, name: str, finding: Finding, places: Ints) -> Finding:
    return replace(finding, expected_at=place_of(shadow.grid, int(shadow.given(name).row[places[0]])))


def _with_our_input(shadow: Calculation, name: str, off: Mask, calculation: Calculation, rows: Mask) -> Calculation:
    corrected = off & shadow.grid.down(TERMS[name].level, rows)
    return calculation.departing(given={name: shadow.given(name).where(corrected, calculation.given(name))})


def _implied(inspection: Inspection, implied: Implied) -> Drafts:
    stated, shadow, rate, witness = inspection.stated, inspection.shadow, implied.rate, implied.witness
    off, held = ~np.isnan(implied.values), shadow[rate]

    def detail(finding: Finding, places: Ints) -> Finding:
        values = (implied.values[places[0]], held[places[0]]) if witness else (finding.stated, finding.expected)
        found = ImpliedRate(
            rate, float(values[0]), float(values[1]), assumed=bool(shadow.column(rate).assumed[places[0]])
        )
        assumed = (f"{rate} is at its default, since you give none.",) * found.assumed
        finding = replace(_with_our_place(shadow, rate, finding, places), rate=found, assumptions=assumed)
        return citing(finding, rule_at(shadow, witness, places[0])) if witness else finding

    if not witness:
        return drafted(
            stated, Gap(rate, off, implied.values, held, rate in _ONE_FOR_THE_MARKET, rate), Cause.INPUT, detail
        )
    theirs = stated.values(witness)
    at_our_rate = theirs - stated.gap(using_rate(inspection.pinned, rate, np.where(off, held, np.nan)), witness)
    gap = Gap(witness, off, np.nan_to_num(theirs), np.nan_to_num(at_our_rate), False, rate)
    return drafted(stated, gap, Cause.INPUT, detail)


def versions_astray(inspection: Inspection) -> Iterator[Stage]:
    """A finding for each unit and week. It is named after the charge that it moves most, once that is known."""
    stated, shadow, grid = inspection.stated, inspection.shadow, inspection.stated.grid
    for mod, rows in inspection.flipped.items():
        places = np.flatnonzero(rows)
        weeks, starts, number = np.unique(grid.week[places], return_index=True, return_inverse=True)
        owner = np.full(grid.size, -1)
        owner[places] = number
        changed = next(rule for rules in RULES.values() for rule in rules if rule.mod == mod)
        findings = []
        for week, members in zip(weeks.tolist(), np.split(places, starts[1:]), strict=True):
            unit, cells = stated.cell_units[week * 7], np.unique(grid.cell[members]).tolist()
            finding = Finding(
                *(
                    Cause.RULE_VERSION,
                    unit,
                    changed.name,
                    int(grid.period[members[0]]),
                    int(grid.period[members[-1]]),
                    NAN,
                    NAN,
                ),
                half_hours=len(members),
                run=next(filter(None, (stated.runs[cell] for cell in cells)), ""),
                mod=mod,
                mod_applied=not shadow.in_force(mod)[members[0]],
                id=identity(unit, mod, int(grid.cell_dates[week * 7])),
            )
            findings.append(citing(finding, changed))
        yield Stage(mod, Drafts(findings, owner), partial(_with_our_version, shadow, mod))


def _with_our_version(shadow: Calculation, mod: str, calculation: Calculation, rows: Mask) -> Calculation:
    return calculation.departing(mods={mod: np.where(rows, shadow.in_force(mod), calculation.in_force(mod))})
