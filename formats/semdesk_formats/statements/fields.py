"""The fields of a statement, and the spellings under which each is recognised."""

import re
from collections.abc import Mapping
from enum import StrEnum
from functools import lru_cache

from semdesk_formats.tables.headings import heading_key


class Field(StrEnum):
    RESOURCE = "resource"
    NAME = "name"
    CHARGE = "charge"
    """A name that the statement marks as money."""
    AMOUNT = "amount"
    UNIT = "unit"
    """A unit of measure, or a resource: its text tells which."""
    MEASURE = "measure"
    CURRENCY = "currency"
    TIME = "datetime"
    START = "start"
    END = "end"
    PERIOD = "period"
    DATE = "date"
    TRADING_DAY = "trading_day"
    """Its period 1 starts at 23:00 the day before."""
    ZONE = "timezone"
    ORDER = "order"
    BAND = "band"
    RO_TRADE = "ro_trade"
    DAY = "settlement_date"
    RUN = "run"
    PARTICIPANT = "participant"
    MARKET = "market"
    REPORT_TYPE = "report_type"
    PUBLISHED = "publication_timestamp"
    PUBLISHED_DAY = "publication_date"
    IGNORED = "ignore"
    HEADER_DATE = "header date"
    """A header's plain `date`, which is the settlement day unless something else gives that."""
    SUMMARY = "summary"
    """Set by an enclosing element that calls itself a total or a summary."""
    WORD = "word"
    """An amount that is a word, such as Y. Its name tells whether it may be one."""


CLOCK_FIELDS = (Field.START, Field.END, Field.TIME, Field.PERIOD)
HEADER_FIELDS = (
    *(Field.PARTICIPANT, Field.MARKET, Field.REPORT_TYPE, Field.DAY),
    *(Field.RUN, Field.PUBLISHED, Field.PUBLISHED_DAY, Field.HEADER_DATE),
)
"""Together they identify a statement."""

COLUMN_FIELDS = tuple(field.value for field in Field if field not in (Field.HEADER_DATE, Field.SUMMARY, Field.WORD))
"""What a user can map a column, an attribute or an element onto."""

UNKNOWN_COLUMN = "unknown-column"
"""The rule of a problem whose place names a column that is not understood."""

_SPELLINGS = {
    Field.RESOURCE: "resource resourcename resourceid resourcecode unitid unitname unitcode",
    Field.NAME: "determinant determinantcode determinantname determinantid variable variablename name",
    Field.CHARGE: "charge chargecode chargename chargeid chargetype chargecomponent",
    Field.AMOUNT: "amount chargeamount amt determinantvalue value val total totalamount grandtotal",
    Field.UNIT: "unit",
    Field.MEASURE: "measure units uom unitofmeasure",
    Field.CURRENCY: "currency",
    Field.TIME: "datetime timestamp time intervaltime intervaldatetime periodtime",
    Field.START: "start starttime startdatetime periodstart intervalstart periodbeginning intervalbeginning",
    Field.END: "end endtime enddatetime periodend intervalend periodending intervalending",
    Field.PERIOD: "period interval isp periodnumber intervalnumber settlementperiod imbalancesettlementperiod"
    " tradingperiod",
    Field.DATE: "date day",
    Field.TRADING_DAY: "tradingday tradingdate tradedate",
    Field.ZONE: "timezone tz",
    Field.ORDER: "order ordernumber orderid acceptance boa",
    Field.BAND: "band bandnumber bandid",
    Field.RO_TRADE: "rotrade rotradeid",
    Field.DAY: "settlementdate settlementday",
    Field.RUN: "run runtype settlementrun settlementruntype",
    Field.PARTICIPANT: "participant participantname participantid participantcode",
    Field.MARKET: "market marketname marketid",
    Field.REPORT_TYPE: "reporttype",
    Field.PUBLISHED: "publicationtimestamp publicationtime publicationdatetime published publishtime",
    Field.PUBLISHED_DAY: "publicationdate publishdate",
    Field.IGNORED: "ignore schemalocation nonamespaceschemalocation nil",
}
"""A field's likelier spellings come first."""
_FIELD_OF_SPELLING = {spelling: field for field, spellings in _SPELLINGS.items() for spelling in spellings.split()}


@lru_cache(maxsize=4096)
def spelling_of(label: str) -> str:
    """A tag, attribute or heading without its namespace, case and punctuation."""
    return heading_key(label.rpartition(":")[2] or label)


def field_of(label: str, columns: Mapping[str, str]) -> Field | None:
    """The field that a heading, an attribute or a tag stands for. `columns` is the user's own mapping."""
    if label.startswith("xmlns"):
        return Field.IGNORED
    return _FIELD_OF_SPELLING.get(spelling_of(mapped_to(label, columns) or label))


def mapped_to(label: str, columns: Mapping[str, str]) -> str | None:
    return next((ours for theirs, ours in columns.items() if spelling_of(theirs) == spelling_of(label)), None)


def preference(label: str) -> int:
    """Where two labels stand for one field, the lower is read: `amount` before `value`, and that before `total`."""
    return next((rank for rank, known in enumerate(_FIELD_OF_SPELLING) if known == spelling_of(label)), 0)


def is_market_unit(text: str) -> bool:
    """Whether a text is a registered unit's name beyond doubt, like GU_400010 or CMU_400010."""
    return re.fullmatch(r"[A-Z]{1,3}U_\d+", text.strip(), re.IGNORECASE) is not None


def is_word(text: str) -> bool:
    return text[:1].isalpha() and not any(map(str.isdigit, text))
