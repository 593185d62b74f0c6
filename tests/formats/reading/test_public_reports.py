import json
from datetime import date

import pytest

from semdesk_calc.figures import SourceKind
from semdesk_calc.market_time import trading_day_periods
from semdesk_formats.reading import combine, read_paths
from support.reading import held, read, refusal, said

AT = "2025-07-14T12:00"


def report(dataset, rows, published="2025-07-15T10:00:00"):
    elements = [" ".join(f'{field}="{value}"' for field, value in row.items()) for row in rows]
    body = "".join(f"<{dataset} {fields}/>\n" for fields in elements)
    return f'<OutboundData DatasetName="{dataset}" PublishTime="{published}">\n{body}</OutboundData>'


METER_ROW = {"ResourceName": "GU_1", "StartTime": f"{AT}:00", "EndTime": "2025-07-14T12:29:59", "MeteredMW": 19.02}
METER_CHILDREN = "".join(f"<{field}>{value}</{field}>" for field, value in METER_ROW.items())
METER_FORMS = {
    "attributes": report("PUB_DailyMeterDataD1", [METER_ROW]),
    "children": f'<OutboundData DatasetName="PUB_DailyMeterDataD5">\n<Row>{METER_CHILDREN}</Row></OutboundData>',
    "mislabelled": ('<?xml version="1.0" encoding="UTF-8"?>' + report("PUB_DailyMeterDataD1", [METER_ROW])).encode(
        "utf-16"
    ),
    "csv": ",".join(METER_ROW) + "\n" + ",".join(map(str, METER_ROW.values())),
    "json": '{"items": [\n' + json.dumps(METER_ROW) + "]}",
}


@pytest.mark.parametrize("form", METER_FORMS)
def test_every_form_of_a_report_gives_mwh_in_utc_whatever_the_timezone(form):
    reading = read(METER_FORMS[form], timezone="Europe/Paris")
    assert held(reading) == {("GU_1", AT, "QM"): 19.02}
    assert reading.figures.rows["line"].tolist() == [2]
    assert (reading.kind, reading.figures.sources[0].kind) == ("SEMO meter report (BM-086)", SourceKind.PUBLIC)


def test_the_last_meter_row_with_a_value_wins_and_the_jurisdiction_is_standing_data():
    rows = "".join(f"GU_1,{AT},NI,{value}\n" for value in (1, 1, 2, "NULL", ""))
    reading = read(f"ResourceName,StartTime,Jurisdiction,MeteredMW\n{rows}")
    assert held(reading) == {("GU_1", AT, "QM"): 2}
    assert "line 4, column MeteredMW: An earlier row's figure is repeated with another value in 1 row" in said(reading)
    assert "no value in 2 rows" in said(reading)
    assert reading.figures.standing[["unit", "name", "text"]].to_numpy().tolist() == [["GU_1", "JURISDICTION", "NI"]]


def five_minute_price(number):
    row = {"StartTime": f"2025-07-14T12:{5 * number:02}:00", "ImbalancePrice": 10 * number, "MarketBackupPrice": 71}
    return row | {"DefaultPriceUsage": "Y" if number == 2 else "N"}


def test_six_five_minute_prices_give_an_estimate_even_one_to_a_file():
    parts = [read(report("PUB_5MinImbalPrc", [five_minute_price(number)])).figures for number in range(6)]
    together = read(report("PUB_5MinImbalPrc", map(five_minute_price, range(6))))
    # (0 + 10 + 71 + 30 + 40 + 50) / 6, with the backup price in third place
    assert held(combine(parts)) == held(together) == {("", AT, "PIMB"): 33.5}
    assert together.figures.sources[0].kind is SourceKind.ESTIMATE
    five = combine([*parts[:5], parts[0]])
    assert held(five) == {}
    assert "fewer than six 5-minute prices have no PIMB: 1, the first at 2025-07-14 13:00" in said(five)


def test_a_later_publication_is_the_later_source():
    parts = [
        read(report("PUB_DailyMeterDataD1", [METER_ROW | {"MeteredMW": day}], f"2025-07-{day}T10:00:00"), str(day))
        for day in (19, 20, 15)
    ]
    figures = combine(part.figures for part in parts).figures
    assert [source.file for source in figures.sources] == ["15", "19", "20"]
    assert figures.rows.sort_values("source")["value"].tolist() == [15, 19, 20]


def test_an_exchange_rate_covers_its_trading_day():
    rates = "TradeDate,FromCurrency,ExchangeRate\n2025-10-26,E,0.87\n2025-10-26,P,1.15\n2025-10-27,P,1.25\n"
    found = held(read(rates))
    assert list(found.values()) == [0.87] * 50 + [0.8] * 48
    assert next(iter(found)) == ("", "2025-10-25T22:00", "FX_EUR_GBP")


def notified(*segments):
    rows = [
        f"GU_1,2025-07-14T{start},{low},2025-07-14T{end},{high},{flag}\n" for start, low, end, high, flag in segments
    ]
    return read("ResourceName,StartTime,StartMW,EndTime,EndMW,UnderTestFlag\n" + "".join(rows))


def test_notifications_are_integrated_over_whole_half_hours_only():
    reading = notified(("12:00", 0, "12:40", 80, "N"), ("12:40", 80, "13:10", 80, "Y"))
    # 0 to 60 MW for 30 minutes; then 60 to 80 MW for 10 minutes and 80 MW for 20
    energy = {time[-5:]: value for (_, time, name), value in held(reading).items() if name == "QFPN"}
    assert energy == pytest.approx({"12:00": 15, "12:30": 70 / 6 + 80 / 3})
    assert [value for key, value in held(reading).items() if key[2] == "UNDER_TEST"] == [0, 1, 1]
    assert "have no QFPN: 1, the first for GU_1 at 2025-07-14 14:00" in said(reading)


def test_a_repeated_segment_counts_once_and_an_overlap_does_not_fill_a_gap():
    assert held(notified(*[("12:00", 10, "12:29:59", 10, "N")] * 2))["GU_1", AT, "QFPN"] == 5
    assert held(notified(("12:00", 10, "12:20", 10, "N"), ("12:10", 10, "12:20", 10, "N"))) == {}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (METER_FORMS["attributes"][:-5], "line 3: The XML is not well formed: it ends too soon"),
        (METER_FORMS["attributes"].replace("19.02", "lots"), "line 2, column MeteredMW: 'lots' is not a number"),
        (METER_FORMS["attributes"].replace("MeteredMW", "Energy"), "have no MeteredMW"),
        (METER_FORMS["csv"].replace("12:00:00", "12:10:00"), "is not the start of a period of 30 minutes"),
        (METER_FORMS["json"][:-1], "line 2: The JSON is not well formed"),
    ],
)
def test_a_bad_report_is_refused(content, cause):
    assert cause in refusal(read(content))


def test_a_report_of_no_use_is_named_as_skipped():
    assert "Skipped: semdesk has no use for SEMO's report 'PUB_Wind'" in said(read(report("PUB_Wind", [METER_ROW])))


# Figures that SEMO published


def published(shared, pattern, name):
    reading = read_paths((shared / "data").glob(pattern))
    return reading.figures.rows.query("name == @name"), said(reading)


def test_the_mean_of_six_is_the_published_price_to_the_cent(shared):
    means, half_hourly = (
        published(shared, f"*/BM-{n}*", "PIMB")[0].set_index("period")["value"] for n in ("025", "026")
    )
    assert len(means) > 4400
    assert means.tolist() == half_hourly[means.index].tolist()


def test_the_published_meter_export(shared):
    rows, problems = published(shared, "*/BM-086*", "QM")
    assert (len(rows), round(rows["value"].sum(), 3)) == (2637, 14830.419)
    assert "with another value in 73 rows" in problems


def test_the_published_notifications(shared):
    rows, problems = published(shared, "*/BM-023*", "QFPN")
    day = rows[rows["period"].isin(trading_day_periods(date(2023, 11, 19)))]
    assert (day["unit"].nunique(), round(day["value"].sum(), 3)) == (152, 18381.856)
    assert "stops an export near 5,000 rows" in problems


@pytest.mark.parametrize(
    ("pattern", "name", "count", "first"),
    [
        ("*/BM-095*", "PIMB", 4409 + 8, 39.3),
        ("*/BM-096*", "QD", 5000, 0),
        ("*/BM-101*", "AVAILABLE_MW", 5000, 0),
        ("*/BM-089*", "FRQAVG", 4224, 49.995),
        ("*/BM-084*", "FX_EUR_GBP", 93 * 48, 0.8755),
        ("*/*long_day*", "AVAILABLE_MW", 50, 2),
        ("*/PUB_30MinAvgImbalPrc*", "PIMB", 1, -22.6),
        ("*/PUB_30MinImbalCost*", "PIMB", 1, 125.96),
        ("*/PUB_DailyMeterDataD1*", "QM", 37, -1.32),
    ],
)
def test_the_other_published_reports(shared, pattern, name, count, first):
    rows, _ = published(shared, pattern, name)
    assert (len(rows), rows["value"].iloc[0]) == (count, first)
