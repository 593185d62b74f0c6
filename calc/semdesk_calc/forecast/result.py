"""A forecast: the next run less each day's latest, by cause and by payment date."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from semdesk_calc.engine.notes import Note
from semdesk_calc.engine.tables import dates
from semdesk_calc.engine.versions import Versions
from semdesk_calc.forecast.ranges import Range
from semdesk_calc.forecast.scenarios import Scenario
from semdesk_calc.market_time import billing_weeks
from semdesk_calc.reconcile.runs import runs_text
from semdesk_calc.settlement import in_reading_order

CAUSES = {
    "rule_versions": "Rule versions",
    "meter_data": "Revised meter data",
    "prices": "Corrected prices",
    "tariffs": "Tariffs and strike price",
    "other_inputs": "Other inputs",
}
"""The columns that add up to `change`, with their titles."""
AMOUNTS = ["issued", "expected", "change", *CAUSES, "unexplained"]


@dataclass(frozen=True, eq=False)
class Forecast:
    """Amounts are unrounded, in each unit's currency, and positive when due to the participant.

    `unexplained` is a difference with no known cause. It is not part of `change`. An amount is not `complete` where
    some of what was issued cannot be calculated, so that it may change unforeseen.
    """

    days: pd.DataFrame = field(repr=False)
    timeline: pd.DataFrame = field(repr=False)
    """`date, run, currency, amount, first_day, last_day, estimated`. A change after M+13 has no date and run `AH`."""
    first_bills: pd.DataFrame = field(repr=False)
    """`date, week, currency, amount, complete, estimated`, for days with no statement. No total includes them."""
    ranges: list[Range]
    notes: list[Note] = field(repr=False)
    scenario: Scenario
    versions: Versions

    def by(self, keys: Sequence[str] = ("unit", "week", "name")) -> pd.DataFrame:
        """`AMOUNTS`, `complete` and the latest `run`, by any of `unit`, `week` and `name`, and by `currency`."""
        groups = self.days.assign(week=billing_weeks(self.days["day"].to_numpy())).groupby([*keys, "currency"])
        table = groups[AMOUNTS].sum().assign(complete=groups["complete"].all(), run=groups["run"].agg(runs_text))
        table = table.reset_index()
        table = in_reading_order(table, [key for key in keys if key != "name"]) if "name" in keys else table
        return table.assign(week=dates(table["week"])) if "week" in keys else table

    @property
    def rows(self) -> pd.DataFrame:
        """By unit, week and charge, without the charges that are zero throughout."""
        table = self.by()
        return table[(table[AMOUNTS].abs() > 1e-6).any(axis=1)].reset_index(drop=True)

    def sums(self, column: str = "change") -> dict[str, float]:
        """One of `AMOUNTS`, by currency."""
        return {str(key): float(value) for key, value in self.days.groupby("currency")[column].sum().items()}

    @property
    def currency(self) -> str:
        """Euro, unless every unit is in sterling."""
        return min(self.sums(), default="EUR")

    @property
    def total(self) -> float:
        """The change in `currency` alone. `sums()` has every currency."""
        return self.sums().get(self.currency, 0.0)
