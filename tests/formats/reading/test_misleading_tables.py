"""Tables whose every cell is valid, but whose figures would land at the wrong time, unit or size."""

import pytest

from support.reading import held, read, refusal, said

NOON_UTC = {("GU_1", "2025-07-15T12:00", "QM"): 8}


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Start Time UTC", "2025-07-15 12:00"),
        ("period_start (UTC+2)", "2025-07-15 14:00"),
        ("period_start (CEST)", "2025-07-15 14:00"),
        ("period_start,Time Zone", "2025-07-15 12:00,UTC"),
        ("period_start,period_start_utc", "2025-07-15 13:00,2025-07-15 12:00"),
        ("period_start,period_end,uom", "2025-07-15 13:00,2025-07-15 13:29:59,MWh"),
        ("date,start,end", "2025-07-15,13:00,13:30"),
    ],
)
def test_what_a_table_says_of_its_times_is_heeded(headings, cells):
    reading = read(f"unit,QM,{headings}\nGU_1,8,{cells}")
    assert (held(reading), said(reading)) == (NOON_UTC, "")


def test_a_column_of_summer_and_winter_zones_is_irish_time():
    reading = read("unit,period_start,tz,QM\nGU_1,2025-07-15 13:00,IST,8\nGU_1,2025-01-15 13:00,GMT,9")
    assert held(reading) == NOON_UTC | {("GU_1", "2025-01-15T13:00", "QM"): 9}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("period_start,period_end,PIMB\n2025-07-15 12:00,2025-07-15 13:00,8", "not a half-hour long"),
        ("date,start,end,PIMB\n2025-07-15,23:00,00:00,8", "not a half-hour long"),
        ("period_end,PIMB\n2025-07-15 12:00,8", "the ends of periods"),
        ("Time (period ending),PIMB\n2025-07-15 12:00,8", "the ends of periods"),
        ("date,time,PIMB\n2025-07-15,23:30,8\n2025-07-15,24:00,8", "the ends of periods"),
        ("period_start,timezone,PIMB\n2025-07-15 12:00,Mars,8", "not one time zone"),
        ("period_start,PIMB\n7/1/2025 12:00,8\n7/2/2025 12:00,8", "seem to have their month first"),
        ("StartTime,ImbalanceSettlementPrice\n7/1/2025 12:00,8\n7/2/2025 12:00,8", "seem to have their month first"),
        ("unit,period_start,name,value,uom\nGU_1,2025-07-15 12:00,QM,8,MW", "column uom: QM must be given as MWh"),
        ("unit,period_start,QM\nMWh,2025-07-15 12:00,8", "is a unit of measure"),
        ("unit,period_start,QM\nGU_1,2025-07-15 12:00,8\nTotal,2025-07-15 12:00,8", "is a total, not a unit"),
    ],
)
def test_what_would_be_misread_is_refused(text, cause):
    assert cause in refusal(read(text))


def test_standing_data_may_change_on_the_first_of_each_month():
    assert len(read("from,PSTR\n01/01/2025,500\n01/02/2025,510\n01/03/2025,520").figures.standing) == 3


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("All times are UTC\nperiod_start,PIMB\n2025-07-15 12:00,8", "The title mentions UTC"),
        ("period_start,PIMB\n2025-07-15,8\n2025-07-16,9", "days with no time"),
        ("timestamp,PIMB\n2025-07-15 00:30,8\n2025-07-16 00:00,9", "as the ends of periods would"),
    ],
)
def test_what_may_be_misread_is_questioned(text, doubt):
    reading = read(text)
    assert held(reading) and doubt in said(reading)


def test_the_time_of_an_export_says_nothing_of_the_tables_zone():
    assert not said(read("Exported 2025-07-16 09:00 UTC\nperiod_start,PIMB\n2025-07-15 12:00,8"))
