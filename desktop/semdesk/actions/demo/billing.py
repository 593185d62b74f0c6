"""An invented market operator, which settles figures and lays the result out as daily statements."""

from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from semdesk_calc.engine.precedence import name_mask
from semdesk_calc.engine.versions import Versions
from semdesk_calc.figures import BLANK, Figures, Source, make_rows, make_totals, stack_tables
from semdesk_calc.market_time import PERIOD_SECONDS, day_date, settlement_days
from semdesk_calc.money import to_cents
from semdesk_calc.settlement import Settlement
from semdesk_calc.vocabulary import CHARGES, TERMS, Measure

_INPUTS = {
    *("PIMB", "PTDA", "FSQC", "FRQAVG", "FX_EUR_GBP", "PSTR", "PIMP", "PREV", "PCC", "PCCSUP", "PVMO"),
    *("QM", "QD", "QFPN", "QTDA", "QTID", "PTID", "FNIEP", "QAO", "QAB", "PBO", "QAOOPO", "QABBPO", "QABCURL"),
}
_RESULTS = {*CHARGES, "QMLF", "QEX", "CSU", "CSUR", "CNL", "CNLR", "COCMWP", "CREVMWP", "CMWP", "QCOB", "QDIFFDA"}
_ENERGY_PLACES = 3


def stated_rows(figures: Figures, versions: Versions) -> pd.DataFrame:
    """The inputs and results that a statement shows. Energy is rounded, and a sparse figure's zeros are left out."""
    table = Settlement(figures, versions).periods(every_figure=True)
    sparse = name_mask(table, {name for name, term in TERMS.items() if term.sparse})
    table = table[name_mask(table, _RESULTS) & ~(sparse & (table["value"] == 0))]
    energy = name_mask(table, {name for name, term in TERMS.items() if term.measure is Measure.ENERGY})
    results = make_rows(
        unit=table["unit"],
        period=table["period_start"].astype("int64") // PERIOD_SECONDS,
        name=table["name"],
        order=table["order"].fillna(BLANK),
        band=table["band"].fillna(BLANK),
        value=np.where(energy, table["value"].round(_ENERGY_PLACES), table["value"]),
    )
    return stack_tables([figures.rows[name_mask(figures.rows, _INPUTS)], results])


def daily_statements(rows: pd.DataFrame) -> Iterator[tuple[date, Figures]]:
    """Each day's rows, with each unit's charges summed to the cent. A name outside the vocabulary is a charge."""
    other_charges = frozenset(rows["name"].unique()) - set(TERMS)
    days = settlement_days(rows["period"].to_numpy())
    for day in np.unique(days).tolist():
        of_day = rows[days == day]
        charges = of_day[name_mask(of_day, {*CHARGES, *other_charges})]
        sums = charges.groupby(["unit", "name"], observed=True)["value"].sum().reset_index()
        totals = make_totals(unit=sums["unit"], name=sums["name"], day=day, value=to_cents(sums["value"].to_numpy()))
        yield day_date(day), Figures(of_day, totals=totals, sources=(Source("invented", charges=other_charges),))
