"""Light and dark. Every colour on screen comes from one of these two palettes."""

from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from string import Template

from PySide6.QtCore import QLocale, QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontDatabase, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

ART = Path(__file__).with_name("art")
THEMES = {"system": "Same as the system", "light": "Light", "dark": "Dark"}
_FONTS = ("Segoe UI", "Inter")


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str
    stripe: str
    border: str
    outline: str
    text: str
    muted: str
    faint: str
    accent: str
    selection: str
    good: str
    good_fill: str
    warning: str
    warning_fill: str
    bad: str
    bad_fill: str
    side: str
    series: tuple[str, ...]
    button: str = "#0b7570"
    button_hover: str = "#095f5b"
    side_text: str = "#b4c4d0"
    side_off: str = "#5d7180"
    side_hover: str = "#1b3243"
    side_chosen: str = "#0b6864"

    def of(self, colour: int | str) -> QColor:
        """A chart series' colour by number, or any other by its name here."""
        return QColor(self.series[colour % len(self.series)] if isinstance(colour, int) else getattr(self, colour))


LIGHT = Colours(
    window="#f2f4f7",
    surface="#ffffff",
    stripe="#f6f8fa",
    border="#e1e6eb",
    outline="#c5ced7",
    text="#17232e",
    muted="#566573",
    faint="#8794a1",
    accent="#0b7570",
    selection="#d9efed",
    good="#19703a",
    good_fill="#e0f3e6",
    warning="#8a5500",
    warning_fill="#fdf1d6",
    bad="#b3261e",
    bad_fill="#fce6e4",
    side="#112433",
    series=("#0b8a84", "#d9730d", "#3567c4", "#9a4fb5", "#7a8a1e", "#c2477a"),
)
DARK = Colours(
    window="#12181f",
    surface="#1b232c",
    stripe="#202a34",
    border="#2b3642",
    outline="#404e5c",
    text="#e4eaf0",
    muted="#9dabb9",
    faint="#6f7e8d",
    accent="#4fd1c7",
    selection="#1a4446",
    good="#6fd391",
    good_fill="#1a3627",
    warning="#f2bd5c",
    warning_fill="#3b301a",
    bad="#ff9188",
    bad_fill="#442423",
    side="#0b1219",
    series=("#3cc4ba", "#f5a04a", "#7aa5f5", "#c792e0", "#b5c756", "#f085b0"),
)


class _Notifier(QObject):
    changed = Signal()
    colours: Colours | None = None


@cache
def notifier() -> _Notifier:
    """Its `changed` signal tells widgets that paint themselves to paint again."""
    return _Notifier()


def colours() -> Colours:
    return notifier().colours or LIGHT


def apply_theme(name: str) -> None:
    """`name` is one of `THEMES`."""
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = DARK if name == "dark" or (name != "light" and system_is_dark) else LIGHT
    application = QApplication.instance()
    if chosen is notifier().colours or not isinstance(application, QApplication):
        return
    if notifier().colours is None:
        application.setStyle("Fusion")
        application.setFont(_font())
        # Numbers are shown and typed with a decimal point, and days come first, whatever the system's language.
        QLocale.setDefault(QLocale(QLocale.Language.English, QLocale.Country.Ireland))
    notifier().colours = chosen
    application.setPalette(_palette(chosen))
    sheet = Template((ART / "style.qss").read_text(encoding="utf-8"))
    application.setStyleSheet(sheet.substitute(asdict(chosen), art=ART.as_posix()))
    notifier().changed.emit()


def _font() -> QFont:
    font = QApplication.font()
    if family := next((family for family in _FONTS if QFontDatabase.hasFamily(family)), None):
        font.setFamily(family)
        font.setPointSizeF(9.5)
    return font


def figures_font(font: QFont) -> QFont:
    """The same font with digits of one width, so that a column's figures line up."""
    lined_up = QFont(font)
    lined_up.setFeature(QFont.Tag("tnum"), 1)
    return lined_up


def _palette(chosen: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(chosen.surface), QColor(chosen.window))
    for colour, roles in (
        (chosen.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)),
        (chosen.surface, (role.Base, role.Button, role.ToolTipBase)),
        (chosen.stripe, (role.AlternateBase,)),
        (chosen.selection, (role.Highlight,)),
        (chosen.accent, (role.Link, role.Accent)),
        (chosen.faint, (role.PlaceholderText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(chosen.faint))
    return palette
