"""Run the nodal dispatch from its tables and `mae` offers."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from semdesk_calc.market_time import irish_text, settlement_day
from semdesk_calc.money import number_text
from semdesk_calc.problems import InputError, Problem, Progress, Severity, errors_in, no_progress
from semdesk_calc.submissions.records import Submission, decimal_of
from semdesk_calc.submissions.rulebooks import MAE
from semdesk_calc.trials.dispatch import Dispatch, run_dispatch
from semdesk_calc.trials.dispatch_case import DEFAULT_SPREAD, ONE_NODE, Case, Scenario, Unit, UnitOffer
from semdesk_calc.trials.offered import marked_up, trial_offer_problems, unit_offers
from semdesk_formats.reader import ReadOptions
from semdesk_formats.trials.dispatch_tables import Demand, System, read_system
from semdesk_formats.trials.finding import Source, find_dispatch

DEFAULT_VOLL = float(MAE.voll or math.nan)
MAX_PERIODS = 31 * 48 + 2


@dataclass(frozen=True)
class DispatchOptions:
    """`spread` is a percentage. `own` adds to the units marked as the user's, and `markup` to their energy prices."""

    scenarios: Collection[Scenario] = tuple(Scenario)
    spread: float = DEFAULT_SPREAD
    own: Collection[str] = ()
    markup: float = 0.0
    voll: float | None = None
    first_day: date | None = None
    last_day: date | None = None
    timezone: str = ""

    def __post_init__(self) -> None:
        limits = {"spread": (self.spread, 0, 50), "markup": (self.markup, -1e6, 1e6), "VoLL": (self.cap, 1, 1e6)}
        for name, (value, least, most) in limits.items():
            if not least <= value <= most:
                raise InputError.of(f"The {name} cannot be {value:g}.", fix=f"Give {least:,.0f} to {most:,.0f}.")

    @property
    def cap(self) -> float:
        return DEFAULT_VOLL if self.voll is None else self.voll


_DEFAULTS = DispatchOptions()


def try_dispatch(
    sources: Iterable[Source], options: DispatchOptions = _DEFAULTS, progress: Progress = no_progress
) -> Dispatch:
    """Raises `InputError` for bad input."""
    progress(0, 0, "Reading the tables")
    found = find_dispatch(sources, ReadOptions(options.timezone))
    system = read_system(found.tables, found.problems)
    problems = list(system.problems)
    periods = _periods(system, options)
    units, offers = _units_and_offers(system, found.submissions, periods, options, problems)
    if errors_in(problems):
        raise InputError(problems)
    problems += _unmatched(system, units, offers)
    demand = _scenarios(system, periods, options, problems)
    if options.voll is None:
        problems.append(Problem(Severity.NOTE, f"The paper sets no VoLL: {DEFAULT_VOLL:,.0f} euro a MWh is assumed."))
    result = run_dispatch(Case(units, offers, demand, options.cap, system.lines, system.reserves), progress)
    return replace(result, problems=(*problems, *result.problems))


def _periods(system: System, options: DispatchOptions) -> list[int]:
    given = sorted(system.demand[Scenario.MEDIUM])
    first, last = options.first_day or date.min, options.last_day or date.max
    periods = [period for period in given if first <= settlement_day(period) <= last]
    if not periods:
        fix = f"It runs from {irish_text(given[0])} to {irish_text(given[-1] + 1)}."
        raise InputError.of("The demand table has none of the days asked for.", fix=fix)
    if len(periods) > MAX_PERIODS:
        message = f"The demand covers {len(periods):,} half-hours, and the limit is 31 days."
        raise InputError.of(message, fix="Try a day or a week at a time.")
    return periods


def _units_and_offers(
    system: System,
    submissions: Sequence[Submission],
    periods: Sequence[int],
    options: DispatchOptions,
    problems: list[Problem],
) -> tuple[list[Unit], dict[int, dict[str, UnitOffer]]]:
    rulebook, wanted = replace(MAE, voll=decimal_of(options.cap)), set(periods)
    described = {unit.name.upper(): unit for unit in system.units}
    by_unit: dict[str, list[Submission]] = {name: [] for name in described}
    for submission in submissions:
        by_unit.setdefault(submission.unit.upper(), []).append(submission)
    own = {name.upper() for name in options.own}
    problems += (
        _error(f"There is no unit called {name}.", "Check its spelling.") for name in sorted(own - set(by_unit))
    )
    units: list[Unit] = []
    offers: dict[int, dict[str, UnitOffer]] = {period: {} for period in periods}
    for name, sent in by_unit.items():
        faults = list(dict.fromkeys(trial_offer_problems(sent, wanted, rulebook)))
        problems += faults
        offered = {} if errors_in(faults) else unit_offers(sent, wanted, rulebook)
        if name not in described and not offered:
            continue
        if name not in described and system.lines:
            message = f"{name} has offers, but no node."
            problems.append(Problem(Severity.ERROR, message, sent[0].origin.at("unit"), "Add it to the units table."))
        unit = described.get(name, Unit(name))
        both = any(each.generation for each in offered.values()) and any(each.demand for each in offered.values())
        units.append(unit := replace(unit, own=unit.own or name in own, storage=unit.storage or both))
        for period, offer in offered.items():
            offers[period][unit.name] = marked_up(offer, options.markup, options.cap) if unit.own else offer
    if not errors_in(problems) and not any(offers.values()):
        fix = "Give an offers table (unit, from, to, curve, quantity, price) for the same times as the demand."
        problems.append(_error(f"No offer is in force in any half-hour from {irish_text(periods[0])}.", fix))
    elif options.markup and not any(unit.own for unit in units):
        problems.append(_error("A markup needs a unit of your own.", "Mark one as 'own' in the units table."))
    return units, offers


def _unmatched(system: System, units: Sequence[Unit], offers: Mapping[int, Mapping[str, UnitOffer]]) -> list[Problem]:
    """What was given but does nothing, or is needed and not given."""
    problems = []
    for unit in units:
        if bare := [period for period, offered in offers.items() if unit.name not in offered]:
            message = f"{unit.name} has no offer in {len(bare)} of the half-hours, the first at {irish_text(bare[0])}."
            problems.append(Problem(Severity.WARNING, message, fix="It is not dispatched in them."))
        if unit.storage and not unit.reservoir:
            message = f"{unit.name} both buys and sells but has no storage_mwh, so it never fills or runs dry."
            problems.append(Problem(Severity.WARNING, message, fix="Give its reservoir in the units table."))
    classes = {name for offered in offers.values() for offer in offered.values() for name in offer.reserves}
    if unwanted := sorted(classes - {wanted.name for wanted in system.reserves}):
        message = f"No requirement is given for {' or '.join(unwanted)} reserve, so its offers are not used."
        problems.append(Problem(Severity.WARNING, message, fix="Add it to the reserves table."))
    return problems


def _scenarios(
    system: System, periods: Sequence[int], options: DispatchOptions, problems: list[Problem]
) -> dict[Scenario, Demand]:
    scenarios: dict[Scenario, Demand] = {}
    assumed = False
    for scenario, direction in zip(Scenario, (-1, 0, 1), strict=True):
        if scenario not in options.scenarios:
            continue
        scenarios[scenario] = {}
        for period in periods:
            loads = dict(system.demand[scenario][period])
            for node, medium in system.demand[Scenario.MEDIUM][period].items():
                if math.isnan(loads[node]):
                    loads[node], assumed = medium + abs(medium) * direction * options.spread / 100, True
            scenarios[scenario][period] = loads if system.lines else {ONE_NODE: sum(loads.values())}
    if assumed:
        message = f"Where low and high demand are not given, they lie {number_text(options.spread)}% from medium."
        problems.append(Problem(Severity.NOTE, message))
    return scenarios


def _error(message: str, fix: str) -> Problem:
    return Problem(Severity.ERROR, message, fix=fix)
