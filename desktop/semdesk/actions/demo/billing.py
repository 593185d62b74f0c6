"""An invented market operator, which settles figures and lays the result out as daily statements."""

from collections.abc import Iterator
from datetime import date
from typing import cast

import numpy as np
import pandas as pd

from semdesk_calc.engine.precedence import name_mask
from semdesk_calc.engine.versions import Versions
from semdesk_calc.figures import Figures, Source, make_rows, make_totals, stack_tables
from semdesk_calc.market_time import day_date, settlement_days
from semdesk_calc.money import to_cents
from semdesk_calc.settlement import Settlement
from semdesk_calc.vocabulary import CHARGES, TERMS, Measure

_INPUTS = {
    *("PIMB", "PTDA", "FSQC", "FRQAVG", "FX_EUR_GBP", "PSTR", "PIMP", "PREV", "PCC", "PCCSUP", "PVMO"),
    *("QM", "QD", "QFPN", "QTDA", "QTID", "PTID", "FNIEP", "QAO", "QAB", "PBO", "QAOOPO", "QABBPO", "QABCURL"),
}
_RESULTS = (*CHARGES, "QMLF", "QEX", "CSU", "CSUR", "CNL", "CNLR", "COCMWP", "CREVMWP", "CMWP", "QCOB", "QDIFFDA")
_ENERGY_PLACES = 3


def stated_rows(figures: Figures, versions: Versions) -> pd.DataFrame:
    """The inputs and results that a statement shows. Energy is rounded, and a sparse figure's zeros are left out."""
    parts = [figures.rows[name_mask(figures.rows, _INPUTS)]]
    for calculation in Settlement(figures, versions).calculations():
        grid = calculation.grid
        units = pd.Categorical(grid.units)
        for name in _RESULTS:
            term, values = TERMS[name], calculation.shown(name)
            shown = calculation.column(name).covered & ~np.isnan(values) & ~(term.sparse & (values == 0))
            values = values.round(_ENERGY_PLACES) if term.measure is Measure.ENERGY else values
            keys = {"unit": units.take(grid.unit[shown]), "period": grid.period[shown]}
            parts.append(make_rows(**keys, name=name, value=values[shown] + 0.0))
    return stack_tables(parts)


def daily_statements(rows: pd.DataFrame) -> Iterator[tuple[date, Figures]]:
    """Each day's rows, with each unit's charges summed to the cent. A name outside the vocabulary is a charge."""
    other_charges = frozenset(rows["name"].unique()) - set(TERMS)
    for day, of_day in rows.groupby(settlement_days(rows["period"].to_numpy())):
        charges = of_day[name_mask(of_day, {*CHARGES, *other_charges})]
        sums = charges.groupby(["unit", "name"], observed=True)["value"].sum().reset_index()
        totals = make_totals(unit=sums["unit"], name=sums["name"], day=day, value=to_cents(sums["value"].to_numpy()))
        yield (
            day_date(cast(int, day)),
            Figures(of_day, totals=totals, sources=(Source("invented", charges=other_charges),)),
        )
