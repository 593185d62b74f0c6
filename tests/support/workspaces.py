"""Putting figures straight into a workspace, with no reader between."""

import io
import secrets
from datetime import date

from semdesk_calc.figures import Figures, Source, SourceKind, make_rows
from semdesk_calc.market_time import day_periods
from semdesk_formats.workspace import ReadFile


def store(workspace, figures, content=None):
    staged = workspace.stage(figures.sources[0].file, io.BytesIO(content or secrets.token_bytes(8)))
    return workspace.add([(staged, ReadFile(figures, "test table"))])[0]


def day_of(file, day=date(2025, 3, 3), *, unit="GU_1", name="QM", value=1.0, run="", kind=SourceKind.OWN):
    """One value in every period of a day."""
    periods = list(day_periods(day))
    rows = make_rows(unit=unit, period=periods, name=name, value=value, run=run, line=range(2, len(periods) + 2))
    return Figures(rows, sources=(Source(file, kind),))
