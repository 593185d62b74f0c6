"""What the reader makes of headers, totals, units and names."""

from datetime import UTC, date, datetime

import pytest

from semdesk_calc.figures import BLANK
from semdesk_calc.market_time import day_number, day_periods, first_period
from semdesk_calc.problems import Severity, errors_in
from support.statements import SUMMER, read_text

SUNDAY = date(2025, 7, 13)
NOON = first_period(SUMMER) + 24
AT_NOON = 'start="2025-07-15T12:00:00+01:00"'
PUBLIC_NAME = "EF_PT_ALL_20250715_20250716_BALIMB_INDIC_20250716T144659.XML"


def read(body, header='settlement_date="2025-07-15" run_type="INIT"', **options):
    return read_text(f"<REPORT>\n<REPORT_HEADER {header}/>\n{body}\n</REPORT>", **options)


def of_unit(inside):
    return f'<RESOURCE name="GU_1">{inside}</RESOURCE>'


def figure(name, amount, more="", tag="DETERMINANT", when=AT_NOON):
    return f'<{tag} name="{name}" {more}><VALUE {when} amount="{amount}"/></{tag}>\n'


def rows(reading, *columns):
    return sorted(map(tuple, reading.figures.rows[list(columns or ("name", "value"))].to_numpy().tolist()))


def totals(reading):
    assert set(reading.figures.totals["day"]) <= {day_number(SUMMER)}
    return sorted(map(tuple, reading.figures.totals[["unit", "name", "value"]].to_numpy().tolist()))


def said(reading, severity=Severity.WARNING):
    return " ".join(str(problem) for problem in reading.problems if problem.severity is severity)


def test_a_public_report_takes_its_header_from_its_name():
    body = figure("PIMB", "91.50000000", 'unit="EUR/MWh"') + figure("CIMB", "-12.00000000", 'unit="EUR"', "CHARGE")
    reading = read(body, header="", name=f"downloads/Copy of {PUBLIC_NAME}")
    (source,) = reading.figures.sources
    assert (source.participant, source.market, source.report_type) == ("PT_ALL", "BALIMB", "EF")
    assert source.published == datetime(2025, 7, 16, 13, 46, 59, tzinfo=UTC)
    assert rows(reading, "unit", "name", "period", "value", "run") == [
        ("", "CIMB", NOON, -12, "INDIC"),
        ("", "PIMB", NOON, 91.5, "INDIC"),
    ]


def test_the_content_wins_over_the_name_with_a_warning():
    reading = read(figure("PIMB", 1), name=PUBLIC_NAME)
    assert rows(reading, "run") == [("INIT",)]
    assert "run as INDIC, but its content as INIT" in said(reading)


def test_header_fields_in_pairs_and_a_time_apart_from_its_date():
    pairs = {"RUN_TYPE": "Ad hoc 2", "PUBLICATION_DATE": "2025-12-01", "PUBLICATION_TIMESTAMP": "10:15:00"}
    header = "".join(f'<FIELD name="{name}" value="{text}"/>' for name, text in pairs.items())
    reading = read_text(f"<R><HEADER>{header}</HEADER>{figure('PIMB', 1)}</R>")
    assert rows(reading, "name", "run") == [("PIMB", "AH2")]
    assert reading.figures.sources[0].published == datetime(2025, 12, 1, 10, 15, tzinfo=UTC)


@pytest.mark.parametrize(
    ("body", "header", "cause"),
    [
        (figure("PIMB", 1), 'settlement_date="2025-07-15"', "which settlement run"),
        (figure("PIMB", 1), 'run_type="FINAL"', "'FINAL' is not a settlement run"),
        (figure("PIMB", "12 euro 50"), 'run_type="M4"', "line 3: '12 euro 50' is not a number"),
        (figure("PIMB", 1) + figure("PIMB", 2), 'run_type="M4"', "is 2 here, but 1 at line 3"),
        (figure("PIMB", 1, when='start="2025-07-15T12:10Z"'), 'run_type="M4"', "not the edge of a half-hour"),
        (figure("PIMB", 1, when=""), 'run_type="M4"', "no settlement date"),
        (f'<DETERMINANT><VALUE {AT_NOON} amount="1"/></DETERMINANT>', 'run_type="M4"', "no determinant or charge"),
        (f'<DETERMINANT name="QM" {AT_NOON} sum="1"/>', 'run_type="M4"', "no values were found"),
        (
            "<CHARGE name='CIMB'><DATE>2025-07-15</DATE><AMOUNT>1</AMOUNT><DATE>2025-07-16</DATE></CHARGE>",
            'run_type="M4"',
            "More than one date",
        ),
    ],
)
def test_what_cannot_be_read_gives_its_cause_and_no_figures(body, header, cause):
    reading = read(body, header)
    assert reading.figures.empty
    assert cause in str(errors_in(reading.problems)[0])


def test_a_repeat_is_harmless_and_a_blank_is_missing():
    reading = read(figure("PIMB", 1) * 2 + figure("PTDA", "") + figure("PSTR", "NaN"))
    assert rows(reading) == [("PIMB", 1)]
    assert "missing and not zero: PTDA, PSTR" in said(reading)


def test_an_empty_resource_does_not_claim_its_neighbours():
    reading = read('<RESOURCE name="GU_9"/>' + figure("PIMB", 1))
    assert rows(reading, "unit", "name") == [("", "PIMB")]


def test_the_nearest_name_and_a_unit_that_is_a_resource():
    inside = f'<VALUE {AT_NOON} amount="5"/>' + figure("QM", 2, 'unit="MWh"')
    reading = read(f'<GROUP name="all" unit="GU_1"><CHARGE name="CIMB">{inside}</CHARGE></GROUP>')
    assert rows(reading, "unit", "name", "value") == [("GU_1", "CIMB", 5), ("GU_1", "QM", 2)]


def test_totals_are_kept_apart_from_the_detail():
    summary = figure("CIMB", 30, 'resource="GU_1"', "CHARGE", 'start="2025-07-15T00:00+01:00"')
    summary += '<TOTAL amount="33"/><RECORD_COUNT value="4"/>'
    of_all = figure("CIMB", 11, 'resource="All"', "CHARGE")
    detail = figure("CIMB", 10, tag="CHARGE") + figure("CPREMIUM", 3, 'amount="4"', "CHARGE")
    reading = read(f"<REPORT_SUMMARY>{summary}</REPORT_SUMMARY>{of_unit(detail)}{of_all}")
    assert rows(reading, "unit", "name", "value") == [("GU_1", "CIMB", 10), ("GU_1", "CPREMIUM", 3)]
    assert totals(reading) == [("", "CIMB", 11), ("", "TOTAL", 33), ("GU_1", "CIMB", 30), ("GU_1", "CPREMIUM", 4)]


@pytest.mark.parametrize(
    "when", ['date="2025-07-15"', 'datetime="2025-07-13T00:00+01:00"', 'end="2025-07-13T00:00+01:00"', AT_NOON, ""]
)
def test_the_weekly_charge_goes_on_the_weeks_first_half_hour(when):
    reading = read(of_unit(figure("CFC", 7, when=when)))
    assert rows(reading, "period", "value") == [(first_period(SUNDAY), 7)]
    assert totals(reading) == []


def test_dated_values_hold_all_day_but_a_days_energy_is_not_shared_out():
    dated = 'date="2025-07-15"'
    body = figure("FCLAF", 0.98, when=dated) + figure("QM", 480, when=dated) + figure("CCP", 96, when=dated)
    reading = read(of_unit(body) + figure("FX_EUR_GBP", 0.85, when=dated))
    periods = day_periods(SUMMER)
    assert rows(reading, "name", "period", "value") == [
        *(("FCLAF", period, 0.98) for period in periods),
        *(("FX_EUR_GBP", period, 0.85) for period in periods[:-2]),
    ]
    assert totals(reading) == [("GU_1", "CCP", 96)]
    assert "left out: QM" in said(reading)


@pytest.mark.parametrize(
    ("name", "unit", "expected"),
    [
        ("QM", "MWh", [("QM", 80)]),
        ("QM", "MW", [("QM", 40)]),
        ("qFPN", "", [("QFPN", 40)]),
        ("qfpn", "", [("QFPN", 80)]),
        ("qFPN", "MWH", [("QFPN", 80)]),
        ("QM", "kWh", [("QM", 0.08)]),
        ("AVAILABLE_MW", "MWh", [("AVAILABLE_MW", 160)]),
        ("FNIEP", "%", [("FNIEP", 0.8)]),
        ("PIMB", "€ per MWh", [("PIMB", 80)]),
        ("PIMB", "£/MWh", []),
        ("CIMB", "MWh", []),
    ],
)
def test_a_determinants_unit_is_held_against_the_vocabulary(name, unit, expected):
    reading = read(of_unit(figure(name, 80, f'unit="{unit}"')))
    assert rows(reading) == expected
    assert any(problem.rule == "unit" for problem in reading.problems) == (expected != [(name.upper(), 80)])


def test_twins_in_mw_and_mwh_do_not_clash():
    reading = read(of_unit(figure("qD", 90) + figure("QD", 44) + figure("qAA", 100) + figure("QAA", 50)))
    assert rows(reading) == [("QAA", 50), ("QAA_MW", 100), ("QD", 44)]


def test_unknown_names_are_kept_and_reported_until_mapped():
    body = of_unit(figure("Imbal", 5, tag="CHARGE") + figure("CSTEP", 6, 'unit="EUR" flag="Y"'))
    reading = read(body)
    assert rows(reading) == [("CSTEP", 6), ("IMBAL", 5)]
    assert reading.figures.sources[0].charges == {"IMBAL"}
    assert "IMBAL (nearest: " in said(reading)
    assert "'flag' is not a field" in said(reading)
    mapped = read(body, names={"IMBAL": "CIMB", "cstep": "CNL"}, columns={"flag": "ignore"})
    assert (rows(mapped), mapped.problems) == ([("CIMB", 5), ("CNL", 6)], ())


def test_without_charge_elements_a_currency_marks_money():
    reading = read(of_unit(figure("CNEW", 6, 'unit="EUR"') + figure("FNEW", 1)))
    assert reading.figures.sources[0].charges == {"CNEW"}


def test_parts_by_order_and_contract_are_brought_to_the_vocabularys_level():
    def by(key, name, *amounts):
        return "".join(figure(name, amount, f'{key}="{number}"') for number, amount in enumerate(amounts, 1))

    body = by("order", "CPREMIUM", 2, 3) + by("ro_trade", "CAPACITY_MW", 50, 60) + by("order", "PIMB", 9, 9)
    body += by("order", "PTDA", 1, 2) + by("ro_trade", "CCP", 1, 1) + figure("CCP", 2.5)
    reading = read(of_unit(body))
    assert rows(reading, "name", "order", "value") == [
        *(("CAPACITY_MW", 1, 50), ("CAPACITY_MW", 2, 60)),
        *(("CCP", BLANK, 2.5), ("CPREMIUM", BLANK, 5), ("PIMB", BLANK, 9)),
    ]
    assert "left out: PTDA" in said(reading)


def test_a_headers_other_fields_do_not_leak_into_the_values():
    header = 'date="2025-07-22" start="2025-07-13T00:00Z" currency="GBP" settlement_date="2025-07-15" run_type="M4"'
    inside = figure("QM", 2, when='end="12:30"') + '<VALUE amount="5"/>'
    reading = read(of_unit(f'<CHARGE name="CIMB" unit="GBP">{inside}</CHARGE>'), header, timezone="Europe/Dublin")
    assert rows(reading, "name", "period", "value") == [("QM", NOON, 2)]
    assert totals(reading) == [("GU_1", "CIMB", 5)]
    assert "in pounds" in said(reading, Severity.NOTE)


def test_a_statement_with_nothing_to_bill_is_no_error():
    (problem,) = read("<REPORT_DETAIL/>").problems
    assert (problem.severity, problem.message) == (Severity.WARNING, "The statement holds no values.")
