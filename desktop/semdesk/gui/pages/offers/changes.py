"""The table of what differs between two versions."""

import re

import pandas as pd

from semdesk.gui.kit.columns import Column, Kind
from semdesk.gui.kit.table import Table
from semdesk.gui.pages.offers.sheet import COLUMNS
from semdesk_calc.vocabulary import TERMS

_UNIT, _DAY = Column("unit", "Unit"), Column("day", "Trading day", Kind.DAY)
_WHEN = Column("when", "When", help="Irish time.")
_VALUES = [Column("item", "What", stretch=True), Column("before", "Before"), Column("after", "After")]
_DATE = re.compile(r"\d{4}-\d\d-\d\d ")
_NAME = re.compile(r"\w+_\w+|FUEL|JURISDICTION|^availability$")


def scope_columns(frame: pd.DataFrame) -> list[Column]:
    """The unit and the day, where they are not the same all the way down."""
    return [column for column in (_UNIT, _DAY) if frame[column.key].nunique() > 1]


class ChangeTable(Table):
    def __init__(self) -> None:
        super().__init__([_WHEN, *_VALUES])

    def show_changes(self, frame: pd.DataFrame, empty_text: str) -> None:
        self.empty_text = empty_text
        when = [_DATE.sub("", text).replace("23:00 to 23:00", "All day") for text in frame["when"]]
        items = {item: _NAME.sub(_in_words, item) for item in set(frame["item"])}
        values = {key: frame[key].replace("", "none") for key in ("before", "after")}
        shown = frame.assign(when=when, item=frame["item"].map(items), **values)
        self.set_frame(shown, [*scope_columns(frame), *([_WHEN] if any(when) else []), *_VALUES])


def _in_words(found: re.Match[str]) -> str:
    name = found[0]
    return COLUMNS[name].heading if name in COLUMNS else TERMS[name].title if name in TERMS else name
