"""Each of SEMO's public reports: the fields that mark it, and the figures it gives."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from semdesk_calc.figures import BLANK, Figures, SourceKind, make_rows, make_standing, stack_tables
from semdesk_calc.market_time import PERIOD_SECONDS, day_date, settlement_days, trading_day_periods
from semdesk_calc.problems import Severity
from semdesk_calc.vocabulary import TEXT_CHOICES
from semdesk_formats.cells import CellError, parse_flag
from semdesk_formats.public.fields import latest_held, published, resources, seconds, start_periods
from semdesk_formats.public.five_minute import FIVE_MINUTE_PRICE, average
from semdesk_formats.public.notifications import read_notifications
from semdesk_formats.tables import Table

_FIVE_MINUTES = 300
_CURRENCIES = {"E": "EUR", "EUR": "EUR", "P": "GBP", "GBP": "GBP"}


@dataclass(frozen=True)
class Report:
    """`dataset` matches the XML's `DatasetName`. A table is this report if it has all of `needed` and `marks`."""

    title: str
    dataset: str
    read: Callable[[Table], Figures]
    needed: tuple[str, ...]
    marks: tuple[str, ...] = ()
    also: tuple[str, ...] = ()

    @property
    def fields(self) -> tuple[str, ...]:
        return (*self.needed, *self.marks)


def _half_hourly(name: str, field: str, table: Table) -> Figures:
    unit = resources(table) if "ResourceName" in table.headings else ""
    rows = make_rows(unit=unit, period=start_periods(table), name=name, value=table.numbers(field), line=table.lines)
    return published(table, latest_held(table, field, rows))


def _metered(table: Table) -> Figures:
    """Despite its name, `MeteredMW` holds MWh."""
    figures = _half_hourly("QM", "MeteredMW", table)
    if table.refused:
        return figures
    places = pd.DataFrame(
        {
            "unit": resources(table),
            "text": table.texts("Jurisdiction", str.upper),
            "first_day": settlement_days(seconds(table, "StartTime") // PERIOD_SECONDS),
            "line": table.lines,
        }
    )
    known = places["text"].isin(TEXT_CHOICES["JURISDICTION"])
    strange = (~known & (places["text"] != "")).to_numpy()
    table.remark(
        Severity.WARNING, strange, "Jurisdiction", "The jurisdiction is neither ROI nor NI in {rows}: not used."
    )
    firsts = places[known].sort_values("first_day", kind="stable").drop_duplicates(["unit", "text"])
    return replace(figures, standing=make_standing(name="JURISDICTION", **{str(key): firsts[key] for key in places}))


def _five_minute_prices(table: Table) -> Figures:
    flags, codes = table.parse("DefaultPriceUsage", parse_flag)
    backup = np.array([bool(flag) for flag in flags], bool)[codes]
    value = np.where(backup, table.numbers("MarketBackupPrice", backup), table.numbers("ImbalancePrice", ~backup))
    period, within = np.divmod(seconds(table, "StartTime", _FIVE_MINUTES), PERIOD_SECONDS)
    order = within // _FIVE_MINUTES + 1
    prices = make_rows(period=period, name=FIVE_MINUTE_PRICE, order=order, value=value, line=table.lines)
    return published(table, stack_tables(average(latest_held(table, "ImbalancePrice", prices))), SourceKind.ESTIMATE)


def _exchange_rates(table: Table) -> Figures:
    """The rate from euro, for each period of its trading day. Failing that, the inverse of the rate from pounds."""
    days, rates = table.days("TradeDate"), table.numbers("ExchangeRate")
    table.require("TradeDate", days == BLANK)
    table.refuse(rates <= 0, "ExchangeRate", lambda _: CellError("An exchange rate must be above zero."))
    from_euro = np.asarray(table.texts("FromCurrency", _currency) == "EUR")
    if table.refused:
        return published(table, make_rows())
    spare = ~from_euro & np.isin(days, days[from_euro & ~np.isnan(rates)])
    value = np.where(from_euro, rates, 1 / rates)
    by_day = make_rows(period=days, name="FX_EUR_GBP", order=spare, value=value, line=table.lines)
    by_day = latest_held(table, "ExchangeRate", by_day).query("order == 0")
    periods = [trading_day_periods(day_date(day)) for day in by_day["period"]]
    each = by_day.take(np.repeat(np.arange(len(by_day)), [len(day) for day in periods]))
    period = [period for day in periods for period in day]
    return published(table, make_rows(period=period, name="FX_EUR_GBP", value=each["value"], line=each["line"]))


def _currency(text: str) -> str:
    if text.upper() not in _CURRENCIES:
        raise CellError(f"'{text}' is neither E, for euro, nor P, for pounds.")
    return _CURRENCIES[text.upper()]


def _simple(title: str, dataset: str, name: str, field: str, *keys: str, marks: tuple[str, ...] = ()) -> Report:
    return Report(title, dataset, partial(_half_hourly, name, field), ("StartTime", *keys, field), marks)


REPORTS = (
    _simple("imbalance price report (BM-026)", "PUB_30MinAvgImbalPrc", "PIMB", "ImbalanceSettlementPrice"),
    _simple("imbalance cost report (BM-095)", "PUB_30MinImbalCost", "PIMB", "ImbalancePrice", marks=("ImbalanceCost",)),
    Report(
        "5-minute price report (BM-025)",
        "PUB_5MinImbalPrc",
        _five_minute_prices,
        ("StartTime",),
        ("ImbalancePrice", "DefaultPriceUsage"),
        ("MarketBackupPrice",),
    ),
    Report(
        "meter report (BM-086)",
        r"PUB_DailyMeterData(D\d+)?",
        _metered,
        ("StartTime", "ResourceName", "MeteredMW"),
        also=("Jurisdiction",),
    ),
    _simple(
        "dispatch quantity report (BM-096)", r"PUB_DlyDispatchQuantity(D\d+)?", "QD", "DispatchQuantity", "ResourceName"
    ),
    Report(
        "final physical notifications (BM-023)",
        "PUB_DailyFinalPhysicalNotifications",
        read_notifications,
        ("ResourceName", "StartTime", "StartMW", "EndTime", "EndMW"),
        also=("UnderTestFlag",),
    ),
    _simple("availability report (BM-101)", "PUB_AvgOutturnAvail", "AVAILABLE_MW", "AvgOutturnAvail", "ResourceName"),
    _simple("frequency report (BM-089)", "PUB_AvgSystemFrequency", "FRQAVG", "AverageFrequency"),
    Report(
        "exchange rate report (BM-084)",
        "PUB_DailyExchangeRate",
        _exchange_rates,
        ("TradeDate", "FromCurrency", "ExchangeRate"),
    ),
)
