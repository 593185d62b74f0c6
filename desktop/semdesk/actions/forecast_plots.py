"""A forecast as the bars of its charts, one currency at a time."""

import pandas as pd

from semdesk_calc.forecast.result import CAUSES, Forecast
from semdesk_calc.reconcile.tolerances import HALF_CENT


def waterfall(forecast: Forecast, currency: str) -> pd.DataFrame:
    """`title, base, amount`. Each cause that moves starts where the last ended, and the net stands on zero."""
    amounts = pd.Series({title: forecast.sums(cause).get(currency, 0.0) for cause, title in CAUSES.items()})
    amounts = amounts[amounts.abs() >= HALF_CENT]
    return pd.DataFrame(
        {
            "title": [*amounts.index, "Net"],
            "base": [*(amounts.cumsum() - amounts), 0.0],
            "amount": [*amounts, forecast.sums().get(currency, 0.0)],
        }
    )


def cash_by_date(forecast: Forecast, currency: str) -> pd.DataFrame:
    """`date, amount, so_far`, without the changes that have no date."""
    rows = forecast.timeline[forecast.timeline["currency"] == currency]
    amounts = rows.groupby("date")["amount"].sum()
    return pd.DataFrame({"date": amounts.index, "amount": amounts.to_numpy(), "so_far": amounts.cumsum().to_numpy()})


def undated(forecast: Forecast, currency: str) -> float:
    """What only an ad hoc run could bring."""
    rows = forecast.timeline
    return float(rows["amount"][(rows["currency"] == currency) & rows["date"].isna()].sum())


def material(amounts: dict[str, float]) -> dict[str, float]:
    """Without the currencies whose amount rounds to nothing."""
    return {currency: amount for currency, amount in amounts.items() if not abs(amount) < HALF_CENT}


def scenario_effect(forecast: Forecast, usual: Forecast) -> dict[str, float]:
    """By currency: a scenario's change less the change without it."""
    return material({key: amount - usual.sums().get(key, 0.0) for key, amount in forecast.sums().items()})
