# What PyInstaller freezes: one folder with two programs. `python installer/build.py` runs it.
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules
from PySide6.QtGui import QImageReader

from semdesk.gui.kit.theme import ART

ICON = str(Path(workpath, "semdesk.ico"))
drawing = QImageReader(str(ART / "semdesk.svg"))
drawing.setScaledSize(drawing.size() * (256 / drawing.size().width()))
if not drawing.read().save(ICON):
    raise SystemExit("Qt could not draw the icon.")

# Commands and pages are imported by name, and so are the countries of `holidays`.
IMPORTED_BY_NAME = ("semdesk", "semdesk_calc", "semdesk_formats", "semdesk_templates", "holidays")

# By default, a package that fails to import is left out with a mere warning.
found = [module for name in IMPORTED_BY_NAME for module in collect_submodules(name, on_error="raise")]

analysis = Analysis(
    [str(Path(SPECPATH, "frozen_main.py"))],
    hiddenimports=["tzdata", *found],
    datas=[file for name in IMPORTED_BY_NAME for file in collect_data_files(name)],
    # readline is under the GPL, and no prompt here needs it.
    excludes=["tkinter", "readline", "setuptools", "PySide6.QtNetwork", "PySide6.QtQml", "PySide6.QtQuick"],
)
modules = PYZ(analysis.pure)
programs = [
    EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=ICON, upx=False)
    for name, console in (("semdesk", True), ("semdesk-window", False))
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="semdesk", upx=False)
