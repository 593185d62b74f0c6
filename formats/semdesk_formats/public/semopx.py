"""SEMOpx's auction results: a run of sections, each a label, a line of times and a line of values."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import lru_cache
from typing import TypeVar

from semdesk_calc.figures import BLANK, Figures, Source, SourceKind, make_rows
from semdesk_calc.market_time import H, irish_text, period_of
from semdesk_calc.problems import InputError, Place, Problem, Severity
from semdesk_formats.cells import CellError, parse_number, parse_time, to_utc
from semdesk_formats.cells.numbers import usual_mark
from semdesk_formats.cells.words import plain_text, quoted
from semdesk_formats.files import InputFile
from semdesk_formats.reader import FileReader, Reading, ReadOptions
from semdesk_formats.tables.delimited import Record, records
from semdesk_formats.text import encoding_of, head_text

T = TypeVar("T")
_OPENING = re.compile(r'^\W*(?:Auction|Area set)[" ]*([;,\t|])[" ]*SEM', re.IGNORECASE | re.MULTILINE)
_AUCTION = re.compile(r"SEM[-_ ]?(?:DA|IDA([123]))")
_AREAS = ("market", "market area")
_TIME_LIKE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}")
_PERIODS_IN = {"30": 1, "60": 2}
_CUT_SHORT = "If the file was cut short or edited, download it again."


@dataclass
class _Auction:
    """A result as it is read. `held` has the value and line of each unit's figure in each period."""

    file: str
    mark: str
    order: int = BLANK
    published: datetime | None = None
    held: dict[tuple[str, int], tuple[float, int]] = field(default_factory=dict)
    area: str = ""
    unit: str = ""
    minutes: str = ""
    label: list[str] = field(default_factory=list)
    area_prices: dict[str, dict[int, tuple[float, int]]] = field(default_factory=dict)

    def refusal(self, line: int, message: str, fix: str = _CUT_SHORT) -> InputError:
        return InputError.of(message, Place(self.file, line), fix)

    def parsed(self, line: int, parser: Callable[[str], T], cells: list[str]) -> list[T]:
        try:
            return [parser(cell) for cell in cells]
        except CellError as error:
            raise self.refusal(line, error.message, error.fix) from error


def _is_result(file: InputFile) -> bool:
    return _OPENING.search(head_text(file)[:2000].replace("\r", "\n")) is not None


def _read_result(file: InputFile, options: ReadOptions) -> Reading:
    opening = _OPENING.search(head_text(file).replace("\r", "\n"))
    lines = [_trimmed(record) for record in records(file, encoding_of(file), opening[1] if opening else ";")]
    auction = _Auction(file.name, usual_mark(cell for _, cells in lines for cell in cells) or ",")
    remaining = (record for record in lines if record[1])
    for line, cells in remaining:
        if _TIME_LIKE.match(cells[0]) or _awaits_times(auction, cells):
            _read_series(auction, (line, cells), remaining)
        elif cells[0][:1].isalpha():
            _read_label(auction, line, cells)
    if _awaits_times(auction, [""]):
        raise auction.refusal(lines[-1][0], "The file ends in the middle of a section.")
    return _reading(auction)


def _trimmed(record: Record) -> Record:
    """A spreadsheet pads every line to the longest."""
    cells = [cell if cell.isascii() and cell.isalnum() else plain_text(cell) for cell in record[1]]
    while cells and not cells[-1]:
        cells.pop()
    return record[0], cells


def _awaits_times(auction: _Auction, cells: list[str]) -> bool:
    """After the label of a price or of an order, a line that is not another label must be times."""
    label = auction.label[0].lower() if auction.label else ""
    wanted = label == "index prices" or (bool(auction.unit) and label.endswith((" order", "portfolio")))
    return wanted and not cells[0][:1].isalpha()


def _read_label(auction: _Auction, line: int, cells: list[str]) -> None:
    label, second = cells[0].lower(), "".join(cells[1:2]).upper()
    auction.label = cells
    if label in ("auction", "area set"):
        found = _AUCTION.fullmatch(second)
        if found is None or auction.held or auction.area_prices:
            message = "A second auction starts here." if found else f"{quoted(second)} is not a SEMOpx auction."
            raise auction.refusal(line, message, "Give one result of SEM-DA, or SEM-IDA1 to 3, in each file.")
        auction.order = int(found[1]) if found[1] else BLANK
    elif label == "publication date time":
        (auction.published,) = auction.parsed(line, _utc_time, [second])
    elif label in (*_AREAS, "bidding level"):
        auction.area, auction.unit = second if label in _AREAS else "", ""
    elif label == "portfolio":
        if len(cells) < 4 or not cells[2]:
            raise auction.refusal(line, "The portfolio lacks its unit or its period length.")
        auction.area, auction.unit, auction.minutes = "", cells[2].upper(), cells[3]


def _read_series(auction: _Auction, times: Record, remaining: Iterator[Record]) -> None:
    label, auction.label = [cell.lower() for cell in auction.label], []
    is_price = label[:1] == ["index prices"] and label[2:3] == ["eur"]
    values = next(remaining, None)
    if values is None:
        raise auction.refusal(times[0], "The file ends after this line of times, with no values.")
    if is_price and auction.area:
        prices = auction.area_prices.setdefault(auction.area, {})
        prices.update((period, (price, values[0])) for period, price in _by_period(auction, label[1], times, values))
    elif auction.unit and label[:1] not in (["net position"], ["imbalance"]):
        for period, megawatts in _by_period(auction, auction.minutes, times, values):
            energy, line = auction.held.get((auction.unit, period), (0.0, values[0]))
            # The file has purchases positive, and the Code has sales positive.
            auction.held[auction.unit, period] = energy - megawatts * H, line


def _by_period(auction: _Auction, minutes: str, times: Record, values: Record) -> Iterator[tuple[int, float]]:
    if minutes not in _PERIODS_IN:
        raise auction.refusal(times[0], f"Periods of {quoted(minutes)} minutes are not read: only 30 and 60.", "")
    starts = auction.parsed(times[0], _utc_time, times[1])
    if len(values[1]) != len(starts):
        raise auction.refusal(values[0], f"There are {len(values[1])} values for {len(starts)} times.")
    numbers = auction.parsed(values[0], lambda cell: _number(cell, auction.mark), values[1])
    if len(set(starts)) != len(starts) or any(start.minute % 30 or start.second for start in starts):
        raise auction.refusal(times[0], "The times repeat, or are not the starts of half-hours.")
    for start, number in zip(starts, numbers, strict=True):
        if number is not None:
            yield from ((period_of(start) + step, number) for step in range(_PERIODS_IN[minutes]))


_number = lru_cache(maxsize=4096)(parse_number)


@lru_cache(maxsize=256)
def _utc_time(cell: str) -> datetime:
    moment = parse_time(cell)
    if moment is None:
        raise CellError("A time is blank.", _CUT_SHORT)
    return to_utc(moment, UTC)


def _reading(auction: _Auction) -> Reading:
    prices: dict[int, tuple[float, int]] = {}
    problems: list[Problem] = []
    for area in sorted(auction.area_prices, key=lambda area: not area.startswith("ROI")):
        for period, (price, line) in auction.area_prices[area].items():
            if prices.setdefault(period, (price, line))[0] != price and not problems:
                message = f"The price in {area} differs from ROI's, first at {irish_text(period)}. ROI's is used."
                problems.append(Problem(Severity.WARNING, message, Place(auction.file, line)))
    price_name, quantity_name = ("PTDA", "QTDA") if auction.order == BLANK else ("PTID", "QTID")
    held = {("", period): found for period, found in prices.items()} | auction.held
    rows = make_rows(
        unit=[unit for unit, _ in held],
        period=[period for _, period in held],
        name=[quantity_name if unit else price_name for unit, _ in held],
        order=auction.order,
        value=[round(value, 9) + 0.0 for value, _ in held.values()],
        line=[line for _, line in held.values()],
    )
    source = Source(auction.file, SourceKind.PUBLIC, published=auction.published)
    return Reading(Figures(rows, sources=(source,)), tuple(problems))


SEMOPX_RESULT = FileReader("SEMOpx auction result", _is_result, _read_result)
