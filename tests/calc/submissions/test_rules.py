"""Each rule, broken alone."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import pytest

import semdesk_calc.submissions
from semdesk_calc.problems import Severity
from support.submissions import (
    AT,
    COMPLEX,
    COSTS,
    FLAT,
    RESERVE,
    SIMPLE,
    STANDING,
    availability,
    checked,
    lines,
    offers,
    rules_of,
    send,
    standing_offers,
)


@dataclass
class Case:
    """`cell` is the line and heading. With no table, the technical standing data is checked."""

    rule: str
    table: str
    cell: tuple[int | None, str]
    says: str
    severity: Severity = Severity.ERROR
    rulebook: str = "sem"
    standing: str = STANDING
    at: datetime = AT
    sent: str = ""
    sent_at: datetime = AT - timedelta(hours=1)


def plus(*rows):
    """The usual standing data, whose last line is 12, and some later rows."""
    return STANDING + "".join(f"GU_1,2024-06-01,{row}\n" for row in rows)


def without(name):
    return "".join(line for line in STANDING.splitlines(keepends=True) if f",{name}," not in line)


def one_more(table, other):
    return table + other.split("\n", 1)[1]


WARNING = Severity.WARNING
PAIR = ("inc,100,70", "dec,100,55")
DEARER_BY_NIGHT = standing_offers(
    *("all,07:00,23:00,inc,100,70,1,2,3,4", "all,07:00,23:00,dec,100,55"),
    *("all,23:00,07:00,inc,100,70,1,2,3,5", "all,23:00,07:00,dec,100,55"),
    more=COSTS,
)
WEEK = standing_offers("all,00:00,24:00,inc,100,70", "all,00:00,24:00,dec,100,55")
EVENING = "2025-01-15 17:00,2025-01-15 19:00"
LATE = datetime.fromisoformat("2025-01-15T12:10Z")
LONG_NAME = "GU_" + "1" * 30
ELEVEN = [f"inc,{90 + step},{70 + step}" for step in range(11)]

# fmt: off
CASES = [
    Case("step-count", offers(*ELEVEN, "dec,100,55"), (12, "quantity"), "11 steps"),
    Case("step-count", offers(*ELEVEN), (12, "quantity"), "at most 10", rulebook="mae"),
    Case("curve-missing", offers("inc,100,70"), (2, "curve"), "no dec curve"),
    Case("curve-kind", offers("demand,100,70"), (2, "curve"), "choose the mae rulebook"),
    Case("curve-kind", offers(*PAIR), (3, "curve"), "no dec curve", rulebook="mae"),
    Case("quantity-order", offers("inc,100,60", *PAIR), (3, "quantity"), "not above the step before (100 MW, line 2)"),
    Case("quantity-max", offers("inc,100.001,70", "dec,100,55"), (2, "quantity"), "above MAX_MW, 100"),
    Case("quantity-max", offers("demand,31,70"), (2, "quantity"), "MAX_DEMAND_MW", rulebook="mae",
         standing=plus("MAX_DEMAND_MW,,30")),
    Case("quantity-max", offers("demand,61,70"), (2, "quantity"), "60 MW", rulebook="mae",
         standing=plus("MIN_MW,,-60")),
    Case("quantity-max", offers("reserve_primary,21,5,10,10,90,0.2,5", more=RESERVE), (2, "quantity"), "MAX_RESERVE_MW",
         rulebook="mae", standing=plus("MAX_RESERVE_MW,,20")),
    Case("quantity-min", offers("inc,-0.001,60", *PAIR), (2, "quantity"), "below MIN_MW, 0"),
    Case("quantity-min", offers("inc,-5,60", "inc,100,70"), (2, "quantity"), "below 0 MW", rulebook="mae",
         standing=plus("MIN_MW,,-60")),
    Case("price-order", offers("inc,50,70.01", *PAIR), (3, "price"), "must rise or stay level"),
    Case("price-order", offers("inc,50,70", "inc,100,70"), (3, "price"), "must rise from", rulebook="mae"),
    Case("price-order", offers("demand,50,70", "demand,100,71"), (3, "price"), "must fall", rulebook="mae"),
    Case("inc-below-dec", offers("inc,50,54.99", *PAIR), (4, "price"), "At 50 MW"),
    Case("price-floor", offers("inc,100,70", "dec,100,-1000.01"), (3, "price"), "floor of -1000"),
    Case("price-floor", offers("inc,100,-10000.01"), (2, "price"), "floor of -10000", rulebook="mae"),
    Case("price-cap", offers("inc,100,10000.01"), (2, "price"), "cap of 10000", rulebook="mae"),
    Case("price-high", offers("inc,100,10000.01", "dec,100,55"), (2, "price"), "no price cap is set", WARNING),
    Case("decimal-places", offers("inc,100,70.005", "dec,100,55"), (2, "price"), "70.005 has more than 2"),
    Case("decimal-places", offers("inc,100,70", "dec,99.9995,55"), (3, "quantity"), "more than 3"),
    Case("decimal-places", COMPLEX.replace(",200", ",200.001"), (2, "no_load_cost"), "more than 2"),
    Case("decimal-places", lines("start,end,40,40.0001"), (2, "to_mw"), "more than 3"),
    Case("number-size", COMPLEX.replace(",900,", ",1e12,"), (2, "start_cost_hot"), "too large"),
    Case("cost-missing", COMPLEX.replace(",1500,", ",,"), (2, "start_cost_warm"), "needs start_cost_warm"),
    Case("cost-negative", COMPLEX.replace(",200", ",-0.01"), (2, "no_load_cost"), "-0.01"),
    Case("cost-kind", offers("inc,100,70,5,1", "dec,100,55", more="shutdown_cost,no_load_cost"), (2, "no_load_cost"),
         "demand unit", standing=plus("TYPE,,demand_side")),
    Case("cost-currency", COMPLEX, (2, "unit"), "pounds", WARNING, standing=plus("CURRENCY,,GBP")),
    Case("simple-costs", offers("inc,100,70,simple,5", "dec,100,55", more="type,no_load_cost"), (2, "no_load_cost"),
         "curves only"),
    Case("costs-not-allowed", offers("inc,100,70,1,2,3,4", more=COSTS), (2, "start_cost_hot"), "energy only",
         rulebook="mae"),
    Case("storage-prices", offers("inc,100,70", "demand,60,70"), (3, "price"), "not below", rulebook="mae"),
    Case("storage-prices", offers("inc,100,40"), (2, "price"), "demand price, 45", rulebook="mae",
         sent=standing_offers("all,00:00,24:00,demand,60,45")),
    Case("reserve-details", offers("reserve_primary,20,5,10,10,90,,5", more=RESERVE), (2, "response_ratio"),
         "lacks response_ratio", rulebook="mae"),
    Case("reserve-range", offers("reserve_primary,20,5,10,91,90,0.2,5", more=RESERVE), (2, "range_min_mw"),
         "no more than range_max_mw", rulebook="mae"),
    Case("half-hours", offers(*PAIR, span="2025-01-15 17:15,2025-01-15 19:00"), (2, "from"), "17:15", sent=SIMPLE),
    Case("time-order", offers(*PAIR, span="2025-01-15 17:00,2025-01-15 17:00"), (2, "to"), "not after", sent=SIMPLE),
    Case("offer-overlap", one_more(offers(*PAIR), offers(*PAIR, span=EVENING)), (4, "from"), "overlaps"),
    Case("offer-overlap", one_more(WEEK, WEEK.replace("all,00:00,24:00", "Sun,23:00,01:00")), (4, "from"), "overlaps"),
    Case("participant-missing", SIMPLE, (2, "unit"), "no PARTICIPANT", standing=without("PARTICIPANT")),
    Case("participant-name", SIMPLE, (13, "value"), "at most 12", standing=plus("PARTICIPANT,,PT_1234567890")),
    Case("resource-name", offers(*PAIR, unit=LONG_NAME), (2, "unit"), "at most 32",
         standing=STANDING.replace("GU_1", LONG_NAME)),
    Case("limit-missing", SIMPLE, (2, "unit"), "no MAX_MW", standing=without("MAX_MW")),
    Case("limit-assumed", SIMPLE, (2, "unit"), "REGISTERED_MW", WARNING,
         standing=STANDING.replace("MAX_MW", "REGISTERED_MW")),
    Case("limit-unchecked", FLAT, (None, ""), "GU_1", Severity.NOTE, standing=without("MAX_MW")),
    Case("gate-closed", SIMPLE, (2, "from"), "first period still open starts at 2025-01-15 13:30", at=LATE),
    Case("gate-not-open", offers(*PAIR, span="2025-03-01 23:00,2025-03-20 23:00"), (2, "from"), "day 2025-03-02"),
    Case("gate-not-open", SIMPLE, (2, "from"), "2024-12-26 23:00", at=AT - timedelta(days=19)),
    Case("implausible", offers("inc,100,700", "dec,100,55"), (2, "price"), "about 10 times", WARNING,
         sent=offers(*PAIR)),
    Case("implausible", offers("inc,100,70", "dec,10,55"), (3, "quantity"), "about 1/10 of", WARNING,
         sent=offers(*PAIR)),
    Case("short-curve", offers("inc,90,70", "dec,90,55"), (2, "quantity"), "availability of 95", WARNING,
         sent=availability("start,end,95,40,0")),
    Case("uncovered", offers(*PAIR, span=EVENING), (2, "from"), "2025-01-14 23:00 to 2025-01-15 17:00", WARNING),
    Case("uncovered", WEEK.replace("all", "Mon-Fri"), (2, "days"), "96 half-hours of the week", WARNING),
    Case("uncovered", offers(*PAIR, span=EVENING), (2, "from"), "from 2025-01-15 13:30 to 2025-01-15 17:00", WARNING,
         at=LATE),
    Case("standing-costs", DEARER_BY_NIGHT, (2, "start_cost_hot"), "settlement does not take them", WARNING),
    Case("stale-standing", offers(*PAIR, span=EVENING), (2, "from"), "91 days old", WARNING, sent=WEEK,
         sent_at=AT - timedelta(days=91)),
    Case("notification-gap", lines("start,06:00,0,0", "06:01,end,0,0"), (3, "from"), "a gap"),
    Case("notification-overlap", lines("start,06:00,0,0", "05:59,end,0,0"), (3, "from"), "an overlap"),
    Case("notification-cover", lines("start,22:59,0,0"), (2, "to"), "22:59 to 2025-01-15 23:00"),
    Case("notification-step", lines("start,06:00,0,0", "06:00,end,5,5"), (3, "from_mw"), "from 0 to 5", WARNING),
    Case("notification-level", lines("start,end,100,101"), (2, "to_mw"), "above MAX_MW", WARNING),
    Case("notification-level", lines("start,end,-1,0"), (2, "from_mw"), "below MIN_MW", WARNING),
    Case("notification-ramp", lines("start,06:00,40,40", "06:00,06:10,40,70", "06:10,end,70,70"), (3, "to_mw"),
         "ramps at 3 MW a minute, and the unit's rate is 2", WARNING),
    Case("whole-minutes", lines("17:00:30,18:00,40,40"), (2, "from"), "17:00:30", sent=FLAT),
    Case("update-join", lines("17:00,18:00,40,45"), (2, "to_mw"), "where 40 MW is notified", sent=FLAT),
    Case("update-unchecked", lines("17:00,end,40,45,yes", more="change"), (2, "from_mw"), "not checked", WARNING),
    Case("trading-day", lines("start,2025-01-15 23:30,0,10"), (2, "to"), "Split it at 2025-01-15 23:00"),
    Case("availability-order", availability("start,end,39,40,0"), (2, "min_stable"), "above availability"),
    Case("availability-order", availability("start,end,90,40,41"), (2, "min_output"), "above min_stable"),
    Case("availability-limit", availability("start,end,101,40,0"), (2, "availability"), "above MAX_MW"),
    Case("availability-overlap", availability("start,12:00,90,40,0", "11:30,end,90,40,0"), (3, "from"), "overlaps"),
    Case("redeclaration-past", availability("11:30,14:00,50,40,0,Trip"), (2, "from"), "Start at 2025-01-15 12:00",
         rulebook="mae", at=LATE),
    Case("technical-missing", "", (4, ""), "no JURISDICTION", standing=without("JURISDICTION")),
    Case("technical-incomplete", "", (4, ""), "no FUEL", WARNING, standing=without("FUEL")),
    Case("technical-value", "", (13, "value"), "Give 0 or more", standing=plus("MIN_OFF_HOURS,,-1")),
    Case("technical-order", "", (13, "value"), "above WARM_HOURS", standing=plus("HOT_HOURS,,9", "WARM_HOURS,,8")),
    Case("technical-count", "", (15, ""), "up to 2 values",
         standing=plus("DELOAD_RATE,1,1", "DELOAD_BREAK,1,9", "DELOAD_RATE,3,1")),
    Case("technical-pairs", "", (13, ""), "its trigger", standing=plus("SOAK_MINUTES_HOT,1,10")),
    Case("rate-positive", "", (13, "value"), "above 0", standing=plus("RAMP_DOWN_RATE,,0")),
    Case("break-order", "", (13, "value"), "not above", standing=plus("RAMP_UP_BREAK,2,50", "RAMP_UP_RATE,3,6")),
]
# fmt: on
ONLY_IN_XML = {"redeclaration-reason"}
"""A table row without a reason is forecast availability, so this rule is broken in the tests of `validate`."""


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.rule}-{case.rulebook}")
def test_a_table_that_breaks_one_rule_is_told_that_rule_its_cell_and_the_fix(case, tmp_path):
    if case.sent:
        send(tmp_path, case.sent, case.sent_at, rulebook=case.rulebook)
    result = checked(tmp_path, case.table, case.at, case.standing, rulebook=case.rulebook)
    assert rules_of(result) == [case.rule]
    (problem,) = result.problems
    assert (problem.place.line, problem.place.column) == case.cell
    assert problem.severity is case.severity
    assert problem.fix
    assert case.says in str(problem)
    assert result.valid is (case.severity is not Severity.ERROR)


def test_every_rule_has_a_case_and_is_in_the_manual():
    package = Path(semdesk_calc.submissions.__file__).parent
    source = "".join(path.read_text(encoding="utf-8") for path in package.glob("*.py"))
    tested = {case.rule for case in CASES} | ONLY_IN_XML
    assert set(re.findall(r'(?:error|warning)\(\s*"([a-z-]+)"', source)) <= tested
    manual = (Path(__file__).parents[3] / "docs" / "submissions.md").read_text(encoding="utf-8")
    assert [rule for rule in tested if f"`{rule}`" not in manual] == []


@pytest.mark.parametrize(
    ("table", "rulebook", "standing"),
    [
        (SIMPLE, "sem", STANDING),
        (COMPLEX.replace("900,1500,2400,200", "0,0,0,0"), "sem", STANDING),
        (offers(*ELEVEN[1:], "dec,0,-1000", "dec,100,71"), "sem", STANDING),
        (offers("inc,50,10000", "inc,100,10000.000", "dec,99.999,10000"), "sem", STANDING),
        (offers("inc,-60,10", "inc,100,70", "dec,-60,5"), "sem", plus("MIN_MW,,-60")),
        (offers("inc,100,70,500", "dec,100,55", more="shutdown_cost"), "sem", plus("TYPE,,demand_side")),
        (offers("inc,50,70", "inc,100,10000", "demand,30,69.99", "demand,60,-10000"), "mae", plus("MIN_MW,,-60")),
        (offers("reserve_tertiary,20,5,0,0,100,0.2,300", more=RESERVE), "mae", STANDING),
        (lines("start,06:00,50,50", "06:00,06:10,50,100", "06:10,end,100,100"), "sem", STANDING),
        (availability("start,12:00,100,40,0", "12:00,end,0,0,0"), "sem", STANDING),
        (WEEK, "sem", STANDING),
        ("", "sem", STANDING),
    ],
)
def test_a_table_on_the_very_edge_of_the_rules_has_no_problem(table, rulebook, standing, tmp_path):
    result = checked(tmp_path, table, standing=standing, rulebook=rulebook)
    assert result.problems == ()
    assert result.valid


def test_every_problem_is_reported_at_once(tmp_path):
    result = checked(tmp_path, offers("inc,50,abc", "inc,120,70.123", "dec,100,-2000"))
    assert [(problem.place.line, problem.rule) for problem in result.problems] == [
        (2, ""),
        (3, "decimal-places"),
        (3, "quantity-max"),
        (4, "price-floor"),
    ]


def test_a_row_that_cannot_be_read_is_not_also_called_missing(tmp_path):
    (problem,) = checked(tmp_path, offers("inc,100,70", "dec,100,")).problems
    assert (problem.place.line, problem.place.column) == (3, "price")


def test_limits_are_those_in_force_on_the_trading_day(tmp_path):
    assert checked(tmp_path, SIMPLE, standing=STANDING + "GU_1,2025-01-16,MAX_MW,,60\n").valid
    assert not checked(tmp_path, SIMPLE, standing=STANDING + "GU_1,2025-01-15,MAX_MW,,60\n").valid
