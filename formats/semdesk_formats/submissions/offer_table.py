"""The offers table: a row for each step. With a column `days`, it holds standing offers."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from semdesk_calc.market_time import IRISH_TIME, period_of, trading_day
from semdesk_calc.problems import Problem, Severity
from semdesk_calc.submissions.drafts import merged
from semdesk_calc.submissions.findings import row_text
from semdesk_calc.submissions.records import (
    COSTS,
    CURVES,
    RESERVE_DETAILS,
    Curve,
    Detail,
    Kind,
    Offer,
    OfferType,
    Origin,
    Span,
    Step,
    Submission,
    Weekly,
    decimal_text,
)
from semdesk_formats import cells
from semdesk_formats.cells import Cell, CellError
from semdesk_formats.cells.times import zone_named
from semdesk_formats.submissions import columns
from semdesk_formats.tables import Headings, Table

OFFER_COLUMNS = ("unit", "from", "to", "curve", "quantity", "price", "type", *COSTS, *RESERVE_DETAILS, "change")
NO_DAY = date.min
"""The day of a draft standing offer. The time of sending decides its real one."""

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY_GROUPS = {"all": range(7), "daily": range(7), "weekdays": range(5), "weekend": (5, 6), "weekends": (5, 6)}


def is_offers(headings: Headings) -> bool:
    return has_offers(headings) and columns.TRIAL_MARK not in headings


def is_trial_offers(headings: Headings) -> bool:
    return has_offers(headings) and columns.TRIAL_MARK in headings


def has_offers(headings: Headings) -> bool:
    """Loose on purpose, so that a missing column is named and the table is not passed over."""
    return "curve" in headings and sum(name in columns.in_our_words(headings) for name in OFFER_COLUMNS[:6]) >= 4


@dataclass
class _Rows:
    """The rows of one offer, as they are gathered."""

    origin: Origin
    steps: dict[str, list[Step]] = field(default_factory=lambda: defaultdict(list))
    details: dict[tuple[str, str], Detail] = field(default_factory=dict)
    """By curve and name. Costs belong to no one curve."""
    change: bool = False

    def offer(self, when: Span | Weekly, type: OfferType | None) -> Offer:
        curves = tuple(
            Curve(name, tuple(self.steps[name]), self._held(name, RESERVE_DETAILS))
            for name in CURVES
            if name in self.steps
        )
        costs = self._held("", COSTS)
        return Offer(when, curves, type or (OfferType.COMPLEX if costs else OfferType.SIMPLE), costs, self.origin)

    def _held(self, curve: str, names: Sequence[str]) -> tuple[Detail, ...]:
        return tuple(self.details[curve, name] for name in names if (curve, name) in self.details)


def read_offers(table: Table) -> list[Submission]:
    """Drafts, one for each unit and trading day. A row with a bad cell is left out, and is in `table.problems`."""
    if not columns.has_columns(table, OFFER_COLUMNS[:6], (*OFFER_COLUMNS, "days")):
        return []
    drafts = []
    for (unit, when, type), rows in _gathered(table).items():
        offer = rows.offer(when, type)
        if isinstance(when, Weekly):
            drafts.append(Submission(Kind.STANDING_OFFER, unit, NO_DAY, (offer,), origin=rows.origin))
            continue
        for part in columns.by_trading_day(when):
            day, offers = trading_day(period_of(part.start)), (replace(offer, when=part),)
            drafts.append(Submission(Kind.OFFER, unit, day, offers, change=rows.change, origin=rows.origin))
    return merged(drafts)


def _gathered(table: Table) -> dict[tuple[str, Span | Weekly, OfferType | None], _Rows]:
    units, curves = columns.unit_names(table), columns.values(table, "curve", _curve_name, required=True)
    types, changes = columns.values(table, "type", _offer_type), columns.values(table, "change", cells.parse_flag)
    quantities, prices = (columns.decimals(table, name, required=True) for name in ("quantity", "price"))
    details = {name: columns.decimals(table, name) for name in (*COSTS, *RESERVE_DETAILS) if name in table.headings}
    whens = (
        list(_weeklies(table)) if "days" in table.headings else columns.spans(table, [*zip(units, curves, strict=True)])
    )
    origins = columns.origins(table, {name: name for name in (*OFFER_COLUMNS, "days")})
    gathered: dict[tuple[str, Span | Weekly, OfferType | None], _Rows] = {}
    type_above: dict[tuple[str, Span | Weekly], OfferType] = {}
    for index, (unit, when, curve, quantity, price) in enumerate(
        zip(units, whens, curves, quantities, prices, strict=True)
    ):
        if unit is None or when is None or curve is None or quantity is None or price is None:
            continue
        if written := types[index]:
            type_above[unit, when] = written
        key = unit, when, type_above.get((unit, when))
        rows = gathered.get(key) or gathered.setdefault(key, _Rows(origins[index]))
        rows.steps[curve].append(Step(quantity, price, origins[index]))
        rows.change |= bool(changes[index])
        for name, column in details.items():
            if (value := column[index]) is not None:
                detail = Detail(name, value, origins[index])
                if (held := rows.details.setdefault(("" if name in COSTS else curve, name), detail)) != detail:
                    table.problems.append(_conflict(detail, held))
    return gathered


def _conflict(detail: Detail, held: Detail) -> Problem:
    message = (
        f"{detail.name} is {decimal_text(detail.value)} here, "
        f"but {decimal_text(held.value)} in {row_text(held.origin)} of the same offer."
    )
    return Problem(Severity.ERROR, message, detail.origin.at(detail.name), "Give it once, in the first row.")


def _curve_name(cell: Cell) -> str | None:
    name = re.sub(r"[\s-]+", "_", cells.cell_text(cell).lower())
    if name and name not in CURVES:
        raise CellError(f"'{cells.cell_text(cell)}' is not a curve.", f"Write one of {', '.join(CURVES)}.")
    return name or None


def _offer_type(cell: Cell) -> OfferType | None:
    name = cells.cell_text(cell).lower()
    if name and name not in list(OfferType):
        raise CellError(f"'{cells.cell_text(cell)}' is not a type of offer.", "Write simple or complex.")
    return OfferType(name) if name else None


def _weeklies(table: Table) -> Iterator[Span | Weekly | None]:
    for heading in ("from", "to"):
        if zone_named(remark := table.headings.remark(heading)) not in (None, IRISH_TIME):
            message = f"The heading says {remark}, but a standing offer follows the Irish clock all year."
            table.problems.append(Problem(Severity.ERROR, message, table.place(None, heading), "Give Irish times."))
    days = columns.values(table, "days", _weekdays, required=True)
    starts, ends = (columns.values(table, heading, _minute, required=True) for heading in ("from", "to"))
    for held, start, end in zip(days, starts, ends, strict=True):
        yield None if held is None or start is None or end is None else Weekly(held, start, end or 1440)


def _minute(cell: Cell) -> int | None:
    clock = cells.parse_clock(cell)
    if clock is not None and clock.seconds % 60:
        raise CellError(f"'{cell}' is not a whole minute.", "Use a time on the hour or the half-hour.")
    return None if clock is None else clock.seconds // 60


def _weekdays(cell: Cell) -> tuple[int, ...] | None:
    text = re.sub(r"\s*(-|–|\bto\b)\s*", "-", cells.cell_text(cell).lower().replace("every day", "all"))
    days: set[int] = set()
    for word in re.findall(r"[^\s,;/&+]+", text):
        ends = [[name.startswith(end) and len(end) > 1 for name in _DAY_NAMES] for end in word.split("-")]
        if word in _DAY_GROUPS:
            days.update(_DAY_GROUPS[word])
        elif len(ends) <= 2 and all(map(any, ends)):
            first, last = ends[0].index(True), ends[-1].index(True)
            days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
        else:
            raise CellError(f"'{word}' is not a day of the week.", "Write it like 'all', 'Mon-Fri' or 'Sat Sun'.")
    return tuple(sorted(days)) or None
