"""Writes a statement in one plausible layout, for samples and tests. It is not SEMO's own layout, which we lack."""

from datetime import date, datetime
from itertools import groupby
from xml.sax.saxutils import quoteattr

from semdesk_calc.figures import BLANK, Figures
from semdesk_calc.market_time import IRISH_TIME, day_date, period_start
from semdesk_calc.vocabulary import TERMS, Measure
from semdesk_formats.atomic import safe_file_name

_WITH_A_UNIT = (Measure.ENERGY, Measure.POWER, Measure.PRICE)


def write_statement(
    figures: Figures,
    day: date,
    *,
    run: str,
    participant: str,
    published: datetime,
    market: str = "BALIMB",
    report_type: str = "SR",
) -> tuple[str, bytes]:
    """The file name and content of a statement of all the figures' rows and totals. `published` is aware."""
    local = published.astimezone(IRISH_TIME)
    name = f"{report_type}_{participant}_{day:%Y%m%d}_{local:%Y%m%d}_{market}_{run}_{local:%Y%m%dT%H%M%S}.XML"
    header = {
        **{"report_type": report_type, "participant_name": participant, "market_name": market},
        **{"settlement_date": day.isoformat(), "run_type": run, "publication_date": local.date().isoformat()},
        "publication_timestamp": local.isoformat(timespec="seconds"),
    }
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', "<REPORT>"]
    lines.append(f"<REPORT_HEADER {' '.join(f'{key}={quoteattr(text)}' for key, text in header.items())}/>")
    lines += [*_summary(figures), *_detail(figures), "</REPORT>", ""]
    return safe_file_name(name), "\n".join(lines).encode("utf-8")


def _summary(figures: Figures) -> list[str]:
    totals = figures.totals
    charges = [
        f"<CHARGE name={quoteattr(name)}{f' resource={quoteattr(unit)}' if unit else ''}"
        f' date="{day_date(day)}" amount="{value:.8f}"/>'
        for unit, name, day, value in zip(*(totals[key] for key in ("unit", "name", "day", "value")), strict=True)
    ]
    return ["<REPORT_SUMMARY>", *charges, "</REPORT_SUMMARY>"] if charges else []


def _detail(figures: Figures) -> list[str]:
    columns = ("unit", "name", "period", "order", "band", "value")
    rows = sorted(zip(*(figures.rows[column].tolist() for column in columns), strict=True))
    stamps = {period: period_start(period).astimezone(IRISH_TIME).isoformat() for period in {row[2] for row in rows}}
    charges = {name for source in figures.sources for name in source.charges}
    lines = ["<REPORT_DETAIL>"]
    for unit, unit_rows in groupby(rows, lambda row: row[0]):
        lines += [f"<RESOURCE name={quoteattr(unit)}>"] if unit else []
        for name, values in groupby(unit_rows, lambda row: row[1]):
            term = TERMS.get(name)
            tag = "CHARGE" if name in charges or (term and term.billed) else "DETERMINANT"
            measure = f' unit="{term.measure}"' if term and term.measure in _WITH_A_UNIT else ""
            lines.append(f"<{tag} name={quoteattr(name)}{measure}>")
            lines += [
                f'<VALUE datetime="{stamps[period]}"{_numbered("order", order)}{_numbered("band", band)}'
                f' amount="{value:.8f}"/>'
                for _, _, period, order, band, value in values
            ]
            lines.append(f"</{tag}>")
        lines += ["</RESOURCE>"] if unit else []
    return [*lines, "</REPORT_DETAIL>"]


def _numbered(attribute: str, number: int) -> str:
    return "" if number == BLANK else f' {attribute}="{number}"'
