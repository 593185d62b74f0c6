"""The engine works a quarter's make-whole faster than LibreOffice recalculates our workbook of it."""

import shutil
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.data import fleet_folder
from benchmarks.harness import Bench, CannotMeasure, Target
from semdesk.actions.export import export
from semdesk.actions.load import Loaded, load
from semdesk_calc.rules.make_whole import MOD_34_18
from semdesk_calc.settlement import Settlement

_REPEATS = 3
# Opening the file is not timed. The macro reports its fastest full recalculation, and the two sums of CFC.
_MACRO = """<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1"
 script:language="StarBasic"><![CDATA[
Sub Main
  On Error GoTo Done
  Dim hidden(0) As New com.sun.star.beans.PropertyValue
  hidden(0).Name = "Hidden" : hidden(0).Value = True
  book = StarDesktop.loadComponentFromURL("{workbook}", "_blank", 0, hidden())
  fastest = 1E9
  For attempt = 1 To {repeats}
    started = GetSystemTicks()
    book.calculateAll()
    taken = GetSystemTicks() - started
    If taken < fastest Then fastest = taken
  Next
  Open "{report}" For Output As #1
  Print #1, Str(fastest / 1000)
  weeks = book.Sheets.getByName("Weeks")
  For column = 0 To 50
    symbol = weeks.getCellByPosition(column, 3).String
    If symbol = "CFC_BEFORE" Or symbol = "CFC_WITH" Then
      Print #1, Str(weeks.Columns.getByIndex(column).computeFunction(com.sun.star.sheet.GeneralFunction.SUM))
    End If
  Next
  Close #1
  book.close(True)
Done:
  StarDesktop.terminate()
End Sub
]]></script:module>"""


def measure(bench: Bench) -> Iterator[Target]:
    program = shutil.which("soffice") or shutil.which("libreoffice")
    if program is None:
        raise CannotMeasure("LibreOffice is not installed.")
    units, days = bench.size((10, 91), (1, 7))
    loaded, workbook = load([fleet_folder(bench, units, days)]), bench.folder / "make-whole.xlsx"
    export("make-whole", loaded, workbook)
    seconds, sums = min(_engine(loaded) for _ in range(_REPEATS))
    spreadsheet_seconds, *spreadsheet_sums = _libreoffice(bench, program, workbook)
    if len(spreadsheet_sums) != len(sums) or not np.allclose(spreadsheet_sums, sums, rtol=0, atol=0.005):
        raise CannotMeasure(f"The workbook's fixed cost payments are {spreadsheet_sums}, and the engine's {sums}.")
    title = f"{units} units, {days} days, both rule versions: LibreOffice's recalculation against the engine"
    yield Target(title, spreadsheet_seconds, "s", 50, baseline=seconds, at_least=True)


def _engine(loaded: Loaded) -> tuple[float, list[float]]:
    """From figures in memory to the sum of CFC under each version, with nothing kept from an earlier attempt."""
    started, sums = time.perf_counter(), np.zeros(2)
    for calculation in Settlement(loaded.figures).calculations():
        for in_force in (False, True):
            calculation = calculation.departing(mods={MOD_34_18: np.full(calculation.grid.size, in_force)})
            sums[int(in_force)] += np.nansum(calculation["CFC"])
    return time.perf_counter() - started, sums.tolist()


def _libreoffice(bench: Bench, program: str, workbook: Path) -> list[float]:
    profile, report = bench.folder / "profile", bench.folder / "report.txt"
    office = program, f"-env:UserInstallation={profile.as_uri()}", "--headless"
    bench.command(*office, "--terminate_after_init")
    macro = _MACRO.format(workbook=workbook.as_uri(), report=report.as_uri(), repeats=_REPEATS)
    (profile / "user" / "basic" / "Standard" / "Module1.xba").write_text(macro, encoding="utf-8")
    bench.command(*office, "macro:///Standard.Module1.Main")
    if not report.exists():
        raise CannotMeasure("LibreOffice did not recalculate the workbook.")
    return [float(line) for line in report.read_text(encoding="utf-8").split()]
