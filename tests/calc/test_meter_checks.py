from datetime import UTC, date, datetime, timedelta

import pytest

from semdesk.actions.meter_data import check_meter_data
from semdesk_calc.figures import Figures, Source, SourceKind
from semdesk_calc.market_time import day_periods, first_period
from semdesk_calc.meter.adjustments import make_transactions
from semdesk_calc.meter.checks import check_password, check_sender
from semdesk_calc.meter.messages import Reading, Sender, trading_period, value_text
from semdesk_calc.submissions.units import StandingData
from support.meter import DAY, LONG_DAY, NOW, SHORT_DAY, changed, figures_of, good_rows

GOOD = good_rows()
GENERATOR, DEMAND, SHARES = GOOD[:48], GOOD[48:96], GOOD[96:]


def renamed(rows, unit=None, name=None):
    return [(row[0] if unit is None else unit, name or row[1], *row[2:]) for row in rows]


def checked(rows, now=NOW, **standing):
    return check_meter_data(figures_of(rows, **standing), now)


@pytest.mark.parametrize(("day", "periods"), [(DAY, 48), (SHORT_DAY, 46), (LONG_DAY, 50)])
def test_a_whole_day_breaks_no_rule(day, periods):
    data = checked(good_rows(day))
    assert data.problems == ()
    assert [(held.unit, len(held.metered), len(held.shares)) for held in data.unit_days] == [
        ("GU_1", periods, 0),
        ("SU_1", periods, periods),
    ]


BROKEN = [
    ("meter-period-missing", "error", GOOD[:4] + GOOD[6:], 5, "2 of the 48 half-hours of 2025-01-15: 02:00 to 03:00"),
    ("meter-period-missing", "error", GOOD[:-1], 144, "SU_1 has no NIEP for 1 of the 48"),
    ("meter-period-missing", "error", GENERATOR + SHARES, 50, "SU_1 has no QM for 48 of the 48"),
    ("meter-decimal-places", "error", changed(GOOD, 3, 10.1234), 5, "is 10.1234, which has more than 3 decimal"),
    ("meter-decimal-places", "error", changed(GOOD, 100, 0.2501), 102, "NIEP at 2025-01-15 02:00 is 0.2501"),
    ("meter-size", "error", changed(GOOD, 0, 1_000_000), 2, "too large"),
    ("niep-range", "error", changed(GOOD, 96, 1.001), 98, "is 1.001, which is not from 0 to 1"),
    ("niep-range", "error", changed(GOOD, 96, -0.001), 98, "is -0.001, which is not from 0 to 1"),
    ("niep-missing", "error", GENERATOR + DEMAND, 50, "SU_1 is a supplier unit and has no NIEP"),
    ("meter-unit-name", "error", renamed(GENERATOR, "G" * 33), 2, "more than 32 characters"),
    ("meter-unit-name", "error", renamed(GENERATOR, "GU\x01"), 2, "control character"),
    ("niep-not-supplier", "warning", GENERATOR + renamed(SHARES, "GU_1"), 50, "not known as a supplier"),
    ("meter-sign", "warning", changed(GOOD, 50, 20.5), 52, "this supplier unit exported"),
    ("meter-sign", "warning", renamed(DEMAND, "GU_2"), 2, "negative throughout"),
    ("meter-no-unit", "warning", GOOD + renamed(GENERATOR[:2], ""), 146, "2 of the QM and NIEP figures name no unit"),
    ("meter-day-absent", "warning", GOOD + good_rows(date(2025, 1, 17)), None, "no meter data for 2025-01-16"),
    ("meter-unit-absent", "warning", GOOD + good_rows(date(2025, 1, 16))[:48], None, "SU_1 has no meter data for"),
]


@pytest.mark.parametrize(("rule", "severity", "rows", "line", "words"), BROKEN, ids=[case[0] for case in BROKEN])
def test_each_rule_can_be_broken_alone(rule, severity, rows, line, words):
    data = checked(rows)
    (problem,) = data.problems
    assert (problem.rule, problem.severity, problem.place.line) == (rule, severity, line)
    assert words in problem.message
    assert problem.fix
    assert data.valid == (severity == "warning")


@pytest.mark.parametrize(
    ("at", "value"), [(96, 0), (96, 1), (0, 0.1 + 0.2), (0, 999_999.999), (0, -0.4), (48, 0), (48, -0.0)]
)
def test_values_on_the_edge_pass(at, value):
    assert checked(changed(GOOD, at, value)).problems == ()


def test_a_day_of_48_is_not_enough_when_the_clocks_go_back():
    rows = good_rows(LONG_DAY)[:50]
    (problem,) = checked(rows[:4] + rows[6:]).problems
    assert "2 of the 50 half-hours of 2025-10-26: 01:00 GMT to 02:00." in problem.message


def test_one_problem_lists_all_of_a_days_half_hours_that_break_the_rule():
    (problem,) = checked(changed(changed(changed(GOOD, 96, 62), 98, 61), 99, 60)).problems
    assert problem.message.endswith("is 62, which is not from 0 to 1. The same goes for 01:00 and 01:30.")
    assert [period - first_period(DAY) for period in problem.periods] == [0, 2, 3]


def test_megawatts_for_megawatt_hours_draw_a_warning():
    assert checked(changed(GOOD, 5, 24), GU_1__REGISTERED_MW=40).problems == ()
    (problem,) = checked(changed(GOOD, 5, 38), GU_1__REGISTERED_MW=40).problems
    assert (problem.rule, problem.severity, problem.place.line) == ("meter-capacity", "warning", 7)
    assert "allows 20 MWh" in problem.message


def test_a_day_is_open_until_midnight():
    midnight = datetime(2025, 1, 16, tzinfo=UTC)
    assert checked(GOOD, midnight).problems == ()
    assert [problem.rule for problem in checked(GOOD, midnight - timedelta(seconds=1)).problems] == ["meter-day-open"]


def test_standing_data_says_which_units_are_suppliers():
    rows = renamed(DEMAND, "Retail")
    assert checked(rows).problems == ()
    assert [problem.rule for problem in checked(rows, Retail__TYPE="supplier").problems] == ["niep-missing"]


@pytest.mark.parametrize(
    ("rows", "standing", "share"),
    [(DEMAND + renamed(SHARES, name="FNIEP"), {}, 0.25), (DEMAND, {"SU_1__NIEP": 0.4}, 0.4)],
)
def test_a_stand_in_for_niep_is_used_and_named(rows, standing, share):
    data = checked(rows, **standing)
    assert [(each.name, each.value) for each in data.unit_days[0].shares] == [("NIEP", share)] * 48
    assert [(problem.severity, problem.message[:25]) for problem in data.problems] == [
        ("note", "SU_1's NIEP is taken from")
    ]


@pytest.mark.parametrize(
    ("kind", "run"), [(SourceKind.STATEMENT, "INIT"), (SourceKind.OWN, "M4"), (SourceKind.PUBLIC, "")]
)
def test_the_operators_figures_never_fill_a_gap(kind, run):
    figures = Figures.join([figures_of(GOOD[1:]), figures_of(GOOD[:1], Source("theirs", kind), run)])
    assert [problem.rule for problem in check_meter_data(figures, NOW).problems] == ["meter-period-missing"]


def test_published_quantities_alone_are_used_with_a_warning():
    data = check_meter_data(figures_of(GENERATOR, Source("BM-086", SourceKind.PUBLIC)), NOW)
    assert [problem.rule for problem in data.problems] == ["meter-public"]
    assert len(data.unit_days[0].metered) == 48


def test_a_later_file_replaces_an_earlier_and_says_so():
    data = check_meter_data(Figures.join([figures_of(GOOD), figures_of(changed(GOOD, 2, 7), Source("new.csv"))]), NOW)
    (problem,) = data.problems
    assert (problem.rule, str(problem.place)) == ("meter-replaced", "new.csv, line 4")
    assert "is 7 here, and replaces 10.25 from meter.csv, line 4" in problem.message
    assert [each.value for each in data.unit_days[0].metered[:4]] == [10, 10.125, 7, 10.375]


@pytest.mark.parametrize(
    "sender", [Sender("", "u"), Sender("P" * 13, "u"), Sender("P", " "), Sender("P", "a\nb"), Sender("P", "u", "a  b")]
)
def test_a_bad_header_is_refused(sender):
    assert [problem.rule for problem in check_sender(sender)] == ["meter-header"]


def test_a_header_at_its_limits_passes():
    assert check_sender(Sender("P" * 12, "Seán Ó", "CN=Issuer, O=Test", "0A:1B")) == []


@pytest.mark.parametrize("password", ["", "  ", "zq1\n", "zq1" * 100])
def test_a_bad_password_is_refused_without_being_quoted(password):
    (problem,) = check_password(password)
    assert problem.rule == "meter-password"
    assert "zq1" not in str(problem)


@pytest.mark.parametrize(
    ("value", "text"), [(-0.0, "0.000"), (-1e-12, "0.000"), (12.34, "12.340"), (-0.34, "-0.340"), (1234.5, "1234.500")]
)
def test_numbers_are_written_as_the_procedure_asks(value, text):
    assert value_text(value) == text


def test_a_trading_day_starts_an_hour_before_midnight():
    periods = day_periods(LONG_DAY)
    assert [trading_period(periods[at]) for at in (0, 47, 48, 49)] == [
        *((LONG_DAY, 3), (LONG_DAY, 50)),
        *((date(2025, 10, 27), 1), (date(2025, 10, 27), 2)),
    ]


def adjustments(unit, value=1.0):
    return [Reading(unit, "NDA", period, value) for period in day_periods(DAY)]


def test_adjustments_are_rounded_and_go_to_each_units_participant():
    standing = StandingData(figures_of(GOOD, SU_1__PARTICIPANT="PT_A"))
    made, problems = make_transactions(
        adjustments("SU_1", 6.60049) + adjustments("SU_2", -1.2346), standing, "M4", "PT_B"
    )
    assert problems == []
    assert [(each.participant, each.run, {(one.unit, one.value) for one in each.readings}) for each in made] == [
        ("PT_A", "M4", {("SU_1", 6.6)}),
        ("PT_B", "M4", {("SU_2", -1.235)}),
    ]


@pytest.mark.parametrize(
    ("readings", "participant", "rule"),
    [
        (adjustments("SU_1"), "", "nda-participant"),
        (adjustments("SU_1"), "P" * 13, "nda-participant"),
        (adjustments("SU_1")[1:], "PT_A", "meter-period-missing"),
    ],
)
def test_an_incomplete_transaction_is_refused(readings, participant, rule):
    _, problems = make_transactions(readings, StandingData(Figures()), "I4", participant)
    assert [(problem.rule, problem.severity) for problem in problems] == [(rule, "error")]
