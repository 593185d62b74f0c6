"""Runs the tables in `cases/`, whose README says how to read them."""

import tomllib
from datetime import date, timedelta
from pathlib import Path

import pytest

from semdesk_calc.engine.versions import Versions
from support.settling import OFFERED_COSTS, Inputs, at, disagreements, half_hours, results

CASES = [
    pytest.param(case, id=f"{path.stem}: {title}")
    for path in sorted(Path(__file__).with_name("cases").glob("*.toml"))
    for title, case in tomllib.loads(path.read_text(encoding="utf-8")).items()
]


@pytest.mark.parametrize("case", CASES)
def test_a_case_comes_out_as_written(case):
    headings, *lines = (line.split() for line in case["table"].splitlines())
    rows = [dict(zip(headings, line, strict=True)) for line in lines]
    names = headings[headings.index("->") + 1 :]
    days = [date.fromisoformat(row["day"]) for row in rows]
    loaded = {period for day in days for period in half_hours(day - timedelta(day.isoweekday() % 7), 7)}
    inputs = Inputs().stand("GU_1", **OFFERED_COSTS).give("GU_1", loaded, QFPN=0, QD=0, QM=0)
    expected = {("GU_1", period, name): 0 for period in loaded for name in names}
    for row in rows:
        period = at(f"{row['day']} {row['time']}")
        inputs.give("GU_1", period, **{name: float(row[name]) for name in ("QFPN", "QD", "QM")})
        expected |= {("GU_1", period, name): row[name] for name in names}
        for order, acceptance in enumerate(row["acceptances"].split(",") if row["acceptances"] != "-" else []):
            kind, _, rank = acceptance.partition("@")
            inputs.give("GU_1", period, order, BOA_COMPLEX=int("complex" in kind), BOA_SYNC=int("sync" in kind))
            if rank:
                inputs.give("GU_1", period, order, BOA_RANK=int(rank))

    assert disagreements(results(inputs.settle(Versions().forcing(case.get("versions", [])))), expected) == []
