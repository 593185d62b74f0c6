"""Building the Net Demand Adjustment transaction from a Settlement Net Demand result."""

from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from semdesk.actions.load import Loaded
from semdesk.actions.meter_files import Built, Document, write_documents
from semdesk_calc.engine.notes import Note, Notebook
from semdesk_calc.meter.adjustments import make_transactions
from semdesk_calc.meter.messages import NDA, NdaTransaction, Reading
from semdesk_calc.problems import InputError, Problem, Severity, errors_in
from semdesk_calc.settlement import Settlement
from semdesk_calc.submissions.units import StandingData
from semdesk_formats.meter import documents
from semdesk_formats.meter.xml_writer import nda_file_name, nda_xml
from semdesk_formats.submissions.documents import render
from semdesk_formats.submissions.packs import Pack


def build_adjustments(
    loaded: Loaded, run: str, folder: Path, *, participant: str = "", pack: Pack | None = None
) -> Built:
    """A file for each participant and settlement day. `participant` is for units whose standing data names none."""
    readings, notes = _calculated(Settlement(loaded.figures, loaded.versions(), loaded.scope))
    problems = [Problem(Severity.NOTE, note.text) for note in notes]
    if np.isnan([reading.value for reading in readings]).all():
        fix = "It needs each supplier's MD and NIEP, RMVIP, and its jurisdiction's REVLF, AIND and ANIND."
        raise InputError([*problems, Problem(Severity.ERROR, "No Net Demand Adjustment can be calculated.", fix=fix)])
    transactions, found = make_transactions(readings, StandingData(loaded.figures), run, participant)
    if errors_in(found):
        return Built(problems=(*problems, *found))
    files = [_document(transaction, pack) for transaction in transactions]
    built = write_documents(files, folder, loaded.workspace, datetime.now(UTC))
    return replace(built, problems=(*problems, *found, *built.problems))


def _document(transaction: NdaTransaction, pack: Pack | None) -> Document:
    name = nda_file_name(transaction)
    return Document(documents.NDA.name, name, transaction.day, render(documents.NDA, nda_xml(transaction), name, pack))


def _calculated(settlement: Settlement) -> tuple[list[Reading], list[Note]]:
    """Every half-hour of each day on which a supplier has demand, with NaN where there is no result."""
    readings, notebook = [], Notebook()
    for calculation in settlement.calculations():
        grid, column = calculation.grid, calculation.column(NDA)
        with_demand = grid.by_row(grid.cells_with(~np.isnan(calculation["ND"]) | ~np.isnan(column.values)))
        rows = settlement.scope.rows(grid) & column.covered & with_demand
        notebook.read(calculation, {NDA: rows})
        found = zip(*(part[rows].tolist() for part in (grid.unit, grid.period, column.values)), strict=True)
        readings += [Reading(grid.units[unit], NDA, period, value) for unit, period, value in found]
    return readings, notebook.notes()
