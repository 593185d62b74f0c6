"""The house style. A cell's role says what a reader may do with it, and its number format what it measures."""

from dataclasses import dataclass
from enum import Enum, auto

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

from semdesk_calc.money import CURRENCY_SIGNS

GENERAL = "General"
TEXT = "@"
MONEY = "#,##0.00"
PRICE = "#,##0.00"
ENERGY = "#,##0.000"
FACTOR = "0.0000"
WHOLE = "0"
PERCENT = "0.0%"
DAY = "yyyy-mm-dd"
TIME = "yyyy-mm-dd hh:mm"

NAVY = "1F3A5F"
SERIES_COLOURS = (NAVY, "E69F00", "56B4E9", "009E73", "CC79A7", "7F7F7F")
"""For charts. They stay apart for colour-blind readers."""


def money_format(currency: str, cents: bool = True) -> str:
    amount = f'"{CURRENCY_SIGNS[currency]}"#,##0{".00" if cents else ""}'
    return f"{amount};-{amount}"


class Role(Enum):
    PLAIN = auto()
    """A label, or a formula's result."""
    INPUT = auto()
    """The reader may change it, and the formulas follow."""
    FIXED = auto()
    """Worked out by the program. It does not follow the inputs."""
    TOTAL = auto()
    FIXED_TOTAL = auto()
    TITLE = auto()
    SECTION = auto()
    LEAD = auto()
    """The answer, at the top of a summary."""
    GROUP = auto()
    HEADING = auto()
    SUBHEADING = auto()
    NOTE = auto()
    WARNING = auto()


@dataclass(frozen=True)
class Style:
    role: Role = Role.PLAIN
    number_format: str = GENERAL
    wrap: bool = False
    align: str = ""
    """`left`, `center` or `right`. By default text stands left and numbers right."""

    @property
    def padded_format(self) -> str:
        """Space after a number keeps it clear of the next column's text. LibreOffice draws an indent unevenly."""
        if self.align != "right" or self.number_format == GENERAL:
            return self.number_format
        return ";".join(f"{section}_)_)" for section in self.number_format.split(";"))

    @property
    def font(self) -> Font:
        return _FONTS.get(self.role) or _font()

    @property
    def fill(self) -> PatternFill:
        return PatternFill("solid", start_color=_FILLS[self.role]) if self.role in _FILLS else PatternFill()

    @property
    def border(self) -> Border:
        if self.role is Role.INPUT:
            # A fill hides the grid.
            return Border(right=Side("thin", color="E6DFC8"), bottom=Side("thin", color="E6DFC8"))
        if self.role is Role.GROUP:
            return Border(left=Side("medium", color="FFFFFF"), right=Side("medium", color="FFFFFF"))
        return Border(top=Side("thin", color=NAVY)) if self.role in (Role.TOTAL, Role.FIXED_TOTAL) else Border()

    @property
    def alignment(self) -> Alignment:
        heading = self.role is Role.HEADING
        indent = int(self.align == "right" and self.number_format == GENERAL)
        return Alignment(
            self.align or None, "center" if heading else "top", wrap_text=heading or self.wrap, indent=indent
        )


def _font(colour: str = "000000", size: int = 10, bold: bool = False, italic: bool = False) -> Font:
    return Font(name="Calibri", size=size, color=colour, bold=bold, italic=italic)


_FONTS = {
    Role.INPUT: _font("0000FF"),
    Role.FIXED: _font("404040", italic=True),
    Role.TOTAL: _font(bold=True),
    Role.FIXED_TOTAL: _font("404040", bold=True, italic=True),
    Role.TITLE: _font(NAVY, 16, bold=True),
    Role.SECTION: _font(NAVY, 12, bold=True),
    Role.LEAD: _font(bold=True),
    Role.GROUP: _font(NAVY, bold=True),
    Role.HEADING: _font("FFFFFF", bold=True),
    Role.SUBHEADING: _font(NAVY, 9),
    Role.NOTE: _font("595959"),
    Role.WARNING: _font("9C4A00"),
}
_FILLS = {
    Role.INPUT: "FFF9E5",
    Role.FIXED: "EDEDED",
    Role.FIXED_TOTAL: "EDEDED",
    Role.HEADING: NAVY,
    Role.SUBHEADING: "DCE6F1",
    Role.GROUP: "DCE6F1",
}
ALARM_FONT = Font(color="C00000", bold=True)
