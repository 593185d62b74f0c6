"""The sample's meter data: its last two weeks to build from, and a message as another party would send it."""

from collections.abc import Iterator
from datetime import UTC, datetime

from semdesk.actions.demo.ledger import csv_bytes
from semdesk.actions.demo.participant import INVENTED, LAST_DAY, WEEKS, own_figures
from semdesk.actions.meter import preview_meter_file
from semdesk.actions.meter_data import check_meter_data
from semdesk_calc.market_time import first_period
from semdesk_calc.meter.messages import METERED, NIEP, Sender
from semdesk_formats.own.writing import figures_table

_SENDER = Sender("MDP_900000", "sample_user")
_SENT = datetime(2019, 4, 14, 11, tzinfo=UTC)


def meter_files() -> Iterator[tuple[str, bytes]]:
    figures = own_figures()
    rows = figures.rows[figures.rows["period"] >= first_period(WEEKS[-2])]
    rows = rows[rows["name"].isin([METERED, NIEP])]
    table = figures_table(rows).astype({"name": "str"})
    wide = table.pivot(index=["unit", "period_start"], columns="name", values="value")[[METERED, NIEP]]
    yield "meter/meter_data.csv", csv_bytes(wide.reset_index(), INVENTED)
    last_day = check_meter_data(figures.with_rows(rows[rows["period"] >= first_period(LAST_DAY)]), _SENT)
    yield "meter/received.xml", preview_meter_file(last_day, LAST_DAY, _SENDER, _SENT).content
