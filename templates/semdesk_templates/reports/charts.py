"""The one kind of chart that a summary needs: columns side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

from openpyxl.chart import BarChart, Reference, Series
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties

from semdesk_templates.styles import NAVY, SERIES_COLOURS
from semdesk_templates.workbook import Sheet

_ROWS = 15
_NEARLY_LEVEL = 0.75
_GREY = "D9D9D9"


@dataclass(frozen=True)
class ChartRoom:
    """Blank rows kept for a chart, whose figures may stand further down."""

    sheet: Sheet
    top: int

    def draw(
        self,
        title: str,
        rows: range,
        series: Sequence[tuple[str, int]],
        number_format: str,
        values: Sequence[float] = (),
    ) -> None:
        """Column A of `rows` holds the labels. A series is a name and a column's number. `values` are the bars."""
        chart = BarChart(gapWidth=80, overlap=-5)
        chart.title, chart.roundedCorners, chart.varyColors = title, False, False
        for (name, column), colour in zip(series, SERIES_COLOURS, strict=False):
            bars = Series(Reference(self.sheet.native, column, rows[0], column, rows[-1]), title=name)
            bars.graphicalProperties.solidFill, bars.invertIfNegative = colour, False
            chart.series.append(bars)
        chart.set_categories(Reference(self.sheet.native, 1, rows[0], 1, rows[-1]))
        _dress(chart, number_format, legend=len(series) > 1)
        if values and min(values) > max(values) * _NEARLY_LEVEL:
            # A spreadsheet would cut the axis short, and so magnify small differences.
            chart.y_axis.scaling.min = 0
        corners = AnchorMarker(0, row=self.top), AnchorMarker(len(self.sheet.widths), row=self.top + _ROWS)
        chart.anchor = TwoCellAnchor("twoCell", *corners)  # type: ignore[assignment]
        self.sheet.native.add_chart(chart)


def keep_room(sheet: Sheet) -> ChartRoom:
    room = ChartRoom(sheet, sheet.next_row)
    for _ in range(_ROWS + 1):
        sheet.append()
    return room


def _dress(chart: BarChart, number_format: str, legend: bool) -> None:
    assert isinstance(chart.title, Title) and chart.title.tx and chart.title.tx.rich
    heading = CharacterProperties(sz=1100, b=True, solidFill=NAVY)
    chart.title.overlay = False
    for paragraph in chart.title.tx.rich.p:
        paragraph.pPr = ParagraphProperties(defRPr=heading)
    for axis in (chart.x_axis, chart.y_axis):
        # Excel hides an axis unless the file says that it is not deleted.
        axis.delete, axis.txPr = False, _small_text()
    chart.x_axis.tickLblPos = "low"
    chart.y_axis.number_format = number_format
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill=_GREY))  # type: ignore[union-attr]
    if legend and chart.legend:
        chart.legend.position, chart.legend.overlay, chart.legend.txPr = "b", False, _small_text()
    else:
        chart.legend = None


def _small_text() -> RichText:
    small = CharacterProperties(sz=900)
    return RichText(p=[Paragraph(pPr=ParagraphProperties(defRPr=small), endParaRPr=small)])
