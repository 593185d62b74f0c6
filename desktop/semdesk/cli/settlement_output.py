"""A settlement or a comparison, as a bill for people and as tables for scripts."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import pandas as pd

from semdesk.actions.settle import Comparison, Span, notes_on
from semdesk.cli.options import Format
from semdesk.cli.output import print_aside, print_json, print_lines, print_notes, print_table
from semdesk_calc.engine.notes import Note
from semdesk_calc.money import money_text
from semdesk_calc.settlement import NETTED, Settlement
from semdesk_calc.vocabulary import CHARGES, title_of

Result = Settlement | Comparison
_Record = dict[Any, Any]
_Line = list[str] | str
"""The cells of a row, or a line of plain text."""
_PART_A = "Part A, in which charges are positive. Not in the net amount:"
_WORKINGS = "Workings. Not billed themselves:"


def print_periods(result: Result, output: Format, *, every_figure: bool) -> bool:
    """Says whether there was anything to print."""
    table = result.periods(every_figure=every_figure)
    if output is Format.JSON:
        print_json({"rows": table, "notes": [asdict(note) for note in _notes(result)]})
    elif output is Format.CSV:
        print_table(table, output)
    elif len(table):
        moving = table[table["gap" if "gap" in table else "value"] != 0]
        print_table(moving.drop(columns=[key for key in ("order", "band") if moving[key].isna().all()]), output)
        print_aside("note: Lines of zero are left out here. CSV and JSON have them.")
    print_notes(_notes(result))
    return bool(len(table) or len(result.totals()))


def print_totals(result: Result, by: Span, output: Format, *, every_figure: bool) -> bool:
    """Says whether there was anything to print."""
    workings = [result.workings(by)] if every_figure else []
    table = pd.concat([result.totals(by), *workings]).sort_values(["unit", by], kind="stable", ignore_index=True)
    if output is Format.JSON:
        print_json({"rows": table, "net": result.net(()), "notes": [asdict(note) for note in _notes(result)]})
    elif output is Format.CSV:
        print_table(table, output)
    elif len(table):
        print_lines(_laid_out(list(_bill(result, table, by))))
        if isinstance(result, Comparison) and (table["gap"] == 0).all():
            print_lines(["", f"{result.mod} changes none of these amounts."])
    print_notes(_notes(result))
    return bool(len(table))


def _notes(result: Result) -> list[Note]:
    return result.notes if isinstance(result, Comparison) else notes_on(result)


def _bill(result: Result, table: pd.DataFrame, by: Span) -> Iterator[_Line]:
    if isinstance(result, Comparison):
        yield ["", "", f"without {result.mod}", f"with {result.mod}", "gap", ""]
    blocks, nets = _grouped(table, by), _grouped(result.net(("unit", by)), by)
    for (unit, day), records in blocks.items():
        yield f"{unit}, {'week of ' if by == 'week' else ''}{day}"
        shown = [record for record in records if record.get("gap", record.get("amount")) != 0 or not record["complete"]]
        yield from (_charge(record) for record in shown if record["name"] in NETTED)
        yield from (_row("Net", "", record) for record in nets[unit, day])
        part_a = [record for record in shown if record["name"] in CHARGES and record["name"] not in NETTED]
        workings = [record for record in shown if record["name"] not in CHARGES]
        for heading, others in ((_PART_A, part_a), (_WORKINGS, workings)):
            if others:
                yield f"  {heading}"
                yield from map(_charge, others)
        yield ""
    spans = result.net((by,))
    if len(spans):
        yield "Net amount of all units. Positive is paid to you"
        if spans[by].nunique() > 1:
            for record in spans.to_dict("records"):
                yield _row(record["currency"], f"{'Week of ' if by == 'week' else ''}{record[by]}", record)
        yield from (_row(record["currency"], "Total", record) for record in result.net(()).to_dict("records"))


def _grouped(table: pd.DataFrame, by: Span) -> dict[tuple[str, object], list[_Record]]:
    groups = defaultdict(list)
    for record in table.to_dict("records"):
        groups[record["unit"], record[by]].append(record)
    return groups


def _charge(record: _Record) -> list[str]:
    return _row(record["name"], title_of(record["name"]), record)


def _row(name: str, title: str, record: _Record) -> list[str]:
    amounts = [record[column] for column in ("amount", "without", "with", "gap") if column in record]
    cells = [_amount_text(amount, record["currency"]) for amount in amounts]
    return [name, title, *cells, "" if record["complete"] or all(map(math.isnan, amounts)) else "incomplete"]


def _amount_text(amount: float, currency: str) -> str:
    return money_text(amount, currency) if currency or math.isnan(amount) else f"{amount:,.3f} MWh"


def _laid_out(lines: list[_Line]) -> Iterator[str]:
    rows = [line for line in lines if isinstance(line, list)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for line in lines:
        if isinstance(line, str):
            yield line
        else:
            words = [cell.ljust(width) for cell, width in zip(line[:2], widths, strict=False)]
            amounts = [cell.rjust(width) for cell, width in zip(line[2:-1], widths[2:], strict=False)]
            yield "  ".join(["", *words, *amounts, line[-1]]).rstrip()
