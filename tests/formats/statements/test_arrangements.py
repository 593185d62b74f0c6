"""Arrangements in which a value could be given to the wrong unit, time or name without any fault showing."""

import pytest

from support.reading import held, refusal, said
from support.statements import read_text

HEADER = 'settlement_date="2025-07-15" run_type="INIT"'
NOON = 'start="2025-07-15T12:00+01:00"'
DAY = 'start="2025-07-15T00:00+01:00" end="2025-07-16T00:00+01:00"'
WEEK = 'start="2025-07-13T00:00+01:00" end="2025-07-20T00:00+01:00"'
IMBALANCE = {("GU_1", "2025-07-15T11:00", "CIMB", "INIT"): 8}


def report(body, header=HEADER):
    return f"<REPORT>\n<REPORT_HEADER {header}/>\n{body}\n</REPORT>"


def of_unit(inside, unit="GU_1"):
    return f'<RESOURCE name="{unit}">{inside}</RESOURCE>'


def figure(name="CIMB", amount=8, when=NOON, more=""):
    return f'<DETERMINANT name="{name}" {more}><VALUE {when} amount="{amount}"/></DETERMINANT>'


def totals(reading):
    return reading.figures.totals[["unit", "name", "value"]].to_numpy().tolist()


ARRANGEMENTS = {
    "a resource beside its values": report(f'<ENTRY><RESOURCE name="GU_1"/>{figure()}</ENTRY>'),
    "a resource in a block": report(f"<ENTRY><INFO><RESOURCE_NAME>GU_1</RESOURCE_NAME></INFO>{figure()}</ENTRY>"),
    "a resource by another tag": report(f'<GENERATOR name="GU_1">{figure()}</GENERATOR>'),
    "a resource with a description": report(f'<RESOURCE name="Harbour" id="GU_1">{figure()}</RESOURCE>'),
    "a resource with a serial number": report(f'<RESOURCE id="7" name="GU_1">{figure()}</RESOURCE>'),
    "a described charge": report(of_unit(f'<CHARGE name="Imbalance" code="CIMB" {NOON} amount="8"/>')),
    "an attribute for each name": report(of_unit(f'<INTERVAL {NOON} CIMB="8"/>')),
    "a running total first": report(of_unit(f'<CHARGE name="CIMB"><ROW {NOON} total="20" amount="8"/></CHARGE>')),
    "the day's span around it": report(f"<DETAIL {DAY}>" + of_unit(figure(when='period="25"')) + "</DETAIL>"),
    "the week's span beside its time": report(of_unit(figure(when=f'{WEEK} datetime="2025-07-15T11:00Z"'))),
    "a day around a period number": report(
        '<DAY_DATA datetime="2025-07-15">' + of_unit(figure(when='period="25"')) + "</DAY_DATA>", 'run_type="INIT"'
    ),
    "the report's own date and time": f'<SettlementReport date="2025-07-22" timestamp="2025-07-22T11:00" {HEADER}>'
    + of_unit(figure(when='period="25"'))
    + "</SettlementReport>",
    "a day with an offset": report(of_unit(figure()), 'settlement_date="2025-07-15+01:00" run_type="INIT"'),
    "the run in words": report(of_unit(figure()), 'run_type="Initial Settlement Run"'),
    "a unit as a tag": report(f"<GU_1>{figure()}</GU_1>"),
    "names as text before the values": report(f'<RESOURCE>GU_1<CHARGE>CIMB<V {NOON} amount="8"/></CHARGE></RESOURCE>'),
    "pairs of a field and its text": report(
        '<ROW><FIELD name="resource">GU_1</FIELD><FIELD name="charge" value="CIMB"/>'
        '<FIELD name="start">2025-07-15T11:00Z</FIELD><FIELD name="amount">8</FIELD></ROW>'
    ),
    "a trading day's period number": report(of_unit(figure(when='trading_date="2025-07-15" period="27"'))),
    "a zone beside the time": report(of_unit(figure(when='start="2025-07-15T11:00" timezone="UTC"'))),
    "a zone in the label": report(of_unit(figure(when='StartUtc="2025-07-15T11:00"'))),
    "thousands of euro": report(of_unit(figure(amount=0.008, more='unit="kEUR"'))),
    "a header above the table": "Run: Tuesday\nRun Type:,Initial,Unit: GU_1\nSettlement Date,15/07/2025\n"
    "Charge,Period,Amount\nCIMB,25,8",
    "a column for each period": "Run Type,Settlement Date,Resource,Charge,24,25,Total\nINIT,2025-07-15,GU_1,CIMB,,8,8",
    "a column for each time": "Run Type,Settlement Date,Resource,Charge,11:30,12:00\nINIT,2025-07-15,GU_1,CIMB,,8",
    "a value before the amount": "Run Type,Resource,Charge,Start,Value,Amount\nINIT,GU_1,CIMB,2025-07-15 12:00,1,8",
    "a zone in the heading": "Run Type,Resource,Charge,Start (CET),Amount\nINIT,GU_1,CIMB,2025-07-15 13:00,8",
    "a date cell's number": "Run Type,Resource,Charge,Start,Amount\nINIT,GU_1,CIMB,45853.5000,8",
}


@pytest.mark.parametrize("arrangement", ARRANGEMENTS)
def test_each_gives_the_same_figure(arrangement):
    assert held(read_text(ARRANGEMENTS[arrangement])) == IMBALANCE


@pytest.mark.parametrize("tag", ["PREVIOUS_RUN", "WeekToDate", "VAT"])
def test_amounts_of_other_runs_spans_and_taxes_are_named_and_left_out(tag):
    aside = f"<{tag}>" + figure(amount=5, when='period="1"') + figure(amount=5, when="") + f"</{tag}>"
    reading = read_text(report(of_unit(aside + figure())))
    assert (held(reading), totals(reading)) == (IMBALANCE, [])
    assert f"'{tag}' is not a field" in said(reading)


def test_an_element_mapped_to_ignore_takes_its_values_with_it():
    text = report(of_unit(f"<DRAFT>{figure(amount=5)}</DRAFT>{figure()}"))
    assert "is 8 here, but 5" in refusal(read_text(text))
    assert held(read_text(text, columns={"draft": "ignore"})) == IMBALANCE


def test_a_spreadsheets_subtotals_are_totals():
    rows = ["GU_1,CIMB,25,8", "GU_1,CIMB Total,,8", "GU_1 Total,Total,,8", "Grand Total,Total,,8"]
    reading = read_text("Run Type: INIT,Settlement Date: 2025-07-15\nResource,Charge,Period,Amount\n" + "\n".join(rows))
    assert held(reading) == IMBALANCE
    assert sorted(totals(reading)) == [["", "TOTAL", 8], ["GU_1", "CIMB", 8], ["GU_1", "TOTAL", 8]]


def test_a_charge_that_has_lost_its_unit_is_not_taken_for_a_total():
    assert "names no unit" in refusal(read_text(report(of_unit(figure()) + figure(when='period="26"'))))
    assert "name no unit cannot be checked against any: CIMB" in said(read_text(report(figure())))


def test_a_mapping_settles_rival_fields_but_leaves_other_elements_their_names():
    rivals = report(f"<RESOURCE><ID>7</ID><NAME>GU_1</NAME>{figure()}</RESOURCE>")
    assert "More than one resource" in refusal(read_text(rivals))
    assert held(read_text(rivals, columns={"id": "ignore"})) == IMBALANCE
    assert held(read_text(ARRANGEMENTS["a described charge"], columns={"name": "ignore"})) == IMBALANCE


def test_a_quantity_with_no_unit_is_not_given_to_every_unit():
    reading = read_text(report('<RESOURCE name="GU_1"/>' + figure("QM") + of_unit(figure("PIMB"), "Market")))
    assert held(reading) == {("", "2025-07-15T11:00", "PIMB", "INIT"): 8}
    assert "name no unit are left out: QM" in said(reading)


def test_a_participant_among_its_units_is_their_total():
    reading = read_text(report(of_unit(figure()) + of_unit(figure(), "PT_400001")))
    assert (held(reading), totals(reading)) == (IMBALANCE, [["", "CIMB", 8]])


def test_a_start_and_an_end_a_day_or_a_week_apart():
    reading = read_text(report(of_unit(figure("CCP", 96, DAY) + figure("FCLAF", 0.9, WEEK) + figure("CFC", 5, WEEK))))
    assert totals(reading) == [["GU_1", "CCP", 96]]
    assert reading.figures.rows["name"].value_counts().to_dict() == {"FCLAF": 48, "CFC": 1}


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (figure(when=f'{NOON} end="2025-07-15T13:00+01:00"'), "neither a half-hour nor a day"),
        (figure("CCP", when=WEEK), "for several days"),
        (figure(more='unit="EUR"') + figure(when='period="1"', more='currency="GBP"'), "in pounds elsewhere"),
        (figure(more='dr_cr="DR"'), "'dr_cr' may change the amounts"),
        (figure("QM", "Y"), "'Y' is not a number"),
    ],
)
def test_what_would_be_misread_is_refused(body, cause):
    assert cause in refusal(read_text(report(of_unit(body))))


def test_a_price_under_pounds_is_questioned():
    assert "warning: statement.xml, line 3: Marked as pounds" in said(
        read_text(report(figure("PIMB", more='currency="GBP"')))
    )


WORDS = {"UNDER_TEST": "Y", "STATUS": "Estimated", "CIMB": 8}


@pytest.mark.parametrize(
    "text",
    [
        report(of_unit("".join(figure(name, amount) for name, amount in WORDS.items()))),
        "Run Type,Resource,Determinant,Start,Amount\n"
        + "".join(f"INIT,GU_1,{name},2025-07-15 12:00,{amount}\n" for name, amount in WORDS.items()),
    ],
    ids=["xml", "table"],
)
def test_a_flag_may_be_a_word_and_unknown_text_does_not_stop_the_reading(text):
    reading = read_text(text)
    assert held(reading) == IMBALANCE | {("GU_1", "2025-07-15T11:00", "UNDER_TEST", "INIT"): 1}
    assert "left out: STATUS" in said(reading)
