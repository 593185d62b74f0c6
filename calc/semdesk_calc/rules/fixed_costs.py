"""Start-up and no-load costs, payable and recoverable: F.11.2."""

from datetime import date

import numpy as np
import pandas as pd

from semdesk_calc.arrays import Floats
from semdesk_calc.engine.context import Context, NoteKind
from semdesk_calc.engine.declarations import Grade, Role, rule
from semdesk_calc.engine.versions import modification
from semdesk_calc.market_time import H, day_number
from semdesk_calc.money import number_text
from semdesk_calc.problems import listed
from semdesk_calc.rules.columns import Truths, all_of, any_of, choose, non_zero, ranks_or_orders, times, truth
from semdesk_calc.rules.energy import without_acceptances
from semdesk_calc.rules.operating_periods import OperatingPeriods, market_period, physical_period

MOD_07_19 = modification("mod_07_19", "No-load eligibility", date(2019, 5, 3), "The date is unconfirmed.")

DISPATCHABLE = Role.DISPATCHABLE
_START_INPUTS = "START_COST_HOT START_COST_WARM START_COST_COLD HOT_HOURS WARM_HOURS"
_START_NEEDS = "QD QFPN BOA_COMPLEX START_COST_HOT|START_COST_WARM|START_COST_COLD"
_NO_LOAD_NEEDS = "QD QFPN BOA_COMPLEX NO_LOAD_COST"
_MOD_05_24_FROM = date(2024, 8, 23)
_MOD_05_24 = (
    f"Mod_05_24 clarifies the start-up conditions from {_MOD_05_24_FROM}. We lack its text, so it is not applied"
)


@rule(
    "FIRST_COMPLEX",
    "F.11.2.3",
    Grade.PUBLISHED,
    words="1 where the half-hour's first acceptance, by BOA_RANK or else by order, is Complex. 0 with no acceptance",
    applies=DISPATCHABLE,
    optional="BOA_RANK",
)
def first_acceptance_is_complex(at: Context, BOA_COMPLEX: Floats, BOA_RANK: Floats, QAO: Floats, QAB: Floats) -> Floats:
    grid, acceptances = at.grid, at.grid.acceptances
    issued = at.calculation.given("BOA_COMPLEX").written | ~np.isnan(BOA_RANK)
    issued[grid.acceptance_of_band[(QAO != 0) | (QAB != 0)]] = True
    live = np.flatnonzero(issued)
    ranks, _ = ranks_or_orders(acceptances.parent[live], BOA_RANK[live], acceptances.order[live])
    live = live[np.lexsort((ranks, acceptances.parent[live]))]
    first = live[np.diff(acceptances.parent[live], prepend=-1) != 0]
    result = np.zeros(grid.size)
    result[acceptances.parent[first]] = BOA_COMPLEX[first]
    return result


@rule(
    "CSU",
    "F.11.2.1-2",
    Grade.PUBLISHED,
    words="The start cost for its warmth, on the first half-hour of a physical operating period that the TSO started "
    "with a Complex synchronise instruction, that metered something, and that the market would not have started",
    applies=DISPATCHABLE,
    needs=_START_NEEDS,
    reach=physical_period,
    local=_START_INPUTS,
    caveat=f"Operating periods and warmth are unconfirmed, and worked in half-hours. {_MOD_05_24}.",
    inputs=f"QD QFPN QM BOA_SYNC BOA_COMPLEX {_START_INPUTS}",
)
def start_up_payable(
    at: Context, QD: Floats, QFPN: Floats, QM: Floats, BOA_SYNC: Floats, BOA_COMPLEX: Floats, *start: Floats
) -> Floats:
    physical, market = at.shared(OperatingPeriods, QD), at.shared(OperatingPeriods, QFPN)
    instructed = at.grid.acceptances.any((BOA_SYNC == 1) & (BOA_COMPLEX == 1))
    unmarked = at.grid.acceptances.any(BOA_COMPLEX == 1) & ~at.grid.by_row(at.calculation.held("BOA_SYNC"))
    at.assume(
        physical.first_rows(physical.anywhere(truth(unmarked)) == 1),
        "With no BOA_SYNC loaded for the week, no acceptance is taken as a synchronise instruction",
    )
    conditions = {
        "An acceptance in it is both Complex and a synchronise instruction": physical.anywhere(truth(instructed)),
        "QM is not zero somewhere in it": physical.anywhere(non_zero(QM)),
    }
    return _start_cost(at, physical, market, ("physical", "market", "QFPN"), conditions, *start)


@rule(
    "CSUR",
    "F.11.2.4",
    Grade.DERIVED,
    words="The start cost for its warmth, on the first half-hour of a market operating period, where that half-hour "
    "has a Complex acceptance and the TSO's dispatch spared the unit the start",
    applies=DISPATCHABLE,
    needs=_START_NEEDS,
    reach=market_period,
    local=f"BOA_COMPLEX {_START_INPUTS}",
    caveat=f"That it needs a Complex acceptance is inferred. {_MOD_05_24}.",
    inputs=f"QD QFPN BOA_COMPLEX {_START_INPUTS}",
)
def start_up_recoverable(at: Context, QD: Floats, QFPN: Floats, BOA_COMPLEX: Floats, *start: Floats) -> Floats:
    physical, market = at.shared(OperatingPeriods, QD), at.shared(OperatingPeriods, QFPN)
    has_complex = at.grid.acceptances.any(BOA_COMPLEX == 1)
    conditions = {"Its first half-hour has a Complex acceptance": truth(has_complex[market.first])}
    return _start_cost(at, market, physical, ("market", "physical", "QD"), conditions, *start)


def _none_without_acceptances(at: Context, cost: str) -> None:
    at.certain = without_acceptances(at.grid) & ~np.isnan(at.calculation[cost])


def say_what_costs_lack(at: Context) -> None:
    """Taking the costs as 0 understates make-whole, so name what would let them be calculated."""
    calculation, grid = at.calculation, at.grid
    assumed = (calculation.column("CSU").assumed | calculation.column("CNL").assumed) & ~without_acceptances(at.grid)
    if not assumed.any():
        return
    names = np.array(["QD", "QFPN", "BOA_COMPLEX", "NO_LOAD_COST", "START_COST_COLD"])
    kinds, kind_of_cell = np.unique([~calculation.held(name) for name in names], axis=1, return_inverse=True)
    for kind, lacking in enumerate(kinds.T):
        text = f"Make-whole may be wrong: start-up and no-load costs need {listed(names[lacking])}"
        at.remark(NoteKind.WARNING, assumed & grid.by_row(kind_of_cell == kind), text)


def _start_cost(
    at: Context,
    runs: OperatingPeriods,
    other: OperatingPeriods,
    words: tuple[str, str, str],
    conditions: dict[str, Truths],
    *start: Floats,
) -> Floats:
    """F.11.2.2 and F.11.2.4 mirror each other: `runs` are the kind of period that starts, `other` the other kind."""
    kind, other_kind, other_quantity = words
    was_on, other_was_on = runs.initial[runs.week] == 1, other.initial[runs.week] == 1
    carried_over = all_of(runs.is_weeks_first, truth(was_on & ~other_was_on))
    required = {**conditions, f"It is not the week's first with {kind} on and {other_kind} off": 1 - carried_over}
    one_of = {
        f"Either: {other_quantity} is zero throughout it": 1 - runs.anywhere(other.state),
        f"or: it is the week's first with {kind} off and {other_kind} on": all_of(
            runs.is_weeks_first, truth(~was_on & other_was_on)
        ),
        f"or: {other_quantity} is not zero since the week's previous {kind} period": runs.since_previous(other.state),
    }
    due = all_of(*required.values(), any_of(*one_of.values()))

    hours, all_loaded = runs.hours_off
    offered = [column[runs.first] for column in start]
    cost = _cost_after(hours, *offered)
    at.used_where |= dict.fromkeys(_START_INPUTS.split(), runs.first_rows((due != 0) & np.isnan(cost)))
    cost = np.where(cost == _cost_after(runs.fewest_hours_off, *offered), cost, np.nan)

    _none_without_acceptances(at, "START_COST_COLD")
    in_question = all_of(*conditions.values()) != 0
    no_initial = np.isnan(runs.initial + other.initial)[runs.week] & runs.first_of_week & in_question
    at.assume(
        runs.first_rows(no_initial), "The unit is taken as off at the end of the week before, which is not loaded"
    )
    begins_late = runs.outside[at.grid.week_starts[runs.week]] & runs.first_of_week & in_question
    at.assume(
        runs.first_rows(begins_late), "The unit is taken as off in the first part of the week, which is not loaded"
    )
    at.assume(runs.first_rows((due != 0) & np.isinf(hours)), "A start is taken as cold: no earlier running is loaded")
    gap = (due != 0) & ~all_loaded & ~np.isinf(hours)
    at.assume(runs.first_rows(gap), "For the warmth of a start, the unit is taken as off where nothing is loaded")
    since_mod = at.grid.day[runs.first] >= day_number(_MOD_05_24_FROM)
    at.remark(NoteKind.WARNING, runs.first_rows(in_question & since_mod), _MOD_05_24)
    at.mark_partial(runs.first_rows(runs.cut & in_question), CUT_SHORT)

    def table(row: int) -> pd.DataFrame:
        answers = {1.0: "yes", 0.0: "no"}
        lines = []
        for run in np.flatnonzero(runs.first == row):
            lines = [(text, answers.get(holds[run], "unknown")) for text, holds in (required | one_of).items()]
            lines.append(("Hours off before it", "never on" if np.isinf(hours[run]) else number_text(hours[run])))
        return pd.DataFrame(lines or [(f"A {kind} operating period starts here", "no")], columns=["condition", "holds"])

    at.table = table
    return runs.stamped(times(due, cost))


def _cost_after(
    hours_off: Floats, hot: Floats, warm: Floats, cold: Floats, hot_hours: Floats, warm_hours: Floats
) -> Floats:
    not_hot = choose(truth(hours_off < warm_hours, warm_hours), warm, cold)
    return np.where(np.isinf(hours_off), cold, choose(truth(hours_off < hot_hours, hot_hours), hot, not_hot))


CUT_SHORT = "An operating period runs to the edge of the loaded data, so its costs cover only the part that is loaded"


@rule(
    "CNL",
    "F.11.2.3",
    Grade.PUBLISHED,
    "NO_LOAD_COST * 0.5 * FIRST_COMPLEX * (QD != 0 and not (QFPN != 0 and QM == 0))",
    applies=DISPATCHABLE,
    needs=_NO_LOAD_NEEDS,
    rate="NO_LOAD_COST",
)
def no_load_payable(
    at: Context, NO_LOAD_COST: Floats, FIRST_COMPLEX: Floats, QD: Floats, QFPN: Floats, QM: Floats
) -> Floats:
    _none_without_acceptances(at, "NO_LOAD_COST")
    excepted = all_of(non_zero(QFPN), 1 - non_zero(QM))
    return times(all_of(FIRST_COMPLEX, non_zero(QD), 1 - excepted), NO_LOAD_COST * H)


@rule(
    "CNL",
    "F.11.2.3",
    Grade.UNCONFIRMED,
    "NO_LOAD_COST * 0.5 * FIRST_COMPLEX * (QD != 0 and not (QFPN != 0 or QM == 0))",
    applies=DISPATCHABLE,
    mod=MOD_07_19,
    needs=_NO_LOAD_NEEDS,
    rate="NO_LOAD_COST",
)
def no_load_payable_07_19(
    at: Context, NO_LOAD_COST: Floats, FIRST_COMPLEX: Floats, QD: Floats, QFPN: Floats, QM: Floats
) -> Floats:
    _none_without_acceptances(at, "NO_LOAD_COST")
    excepted = any_of(non_zero(QFPN), 1 - non_zero(QM))
    return times(all_of(FIRST_COMPLEX, non_zero(QD), 1 - excepted), NO_LOAD_COST * H)


@rule(
    "CNLR",
    "F.11.2",
    Grade.UNCONFIRMED,
    "NO_LOAD_COST * 0.5 * FIRST_COMPLEX * (QFPN != 0 and QD == 0)",
    applies=DISPATCHABLE,
    needs=_NO_LOAD_NEEDS,
    rate="NO_LOAD_COST",
)
def no_load_recoverable(at: Context, NO_LOAD_COST: Floats, FIRST_COMPLEX: Floats, QFPN: Floats, QD: Floats) -> Floats:
    _none_without_acceptances(at, "NO_LOAD_COST")
    return times(all_of(FIRST_COMPLEX, non_zero(QFPN), 1 - non_zero(QD)), NO_LOAD_COST * H)
