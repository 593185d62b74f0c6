import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, timedelta

import duckdb
import numpy as np
import pandas as pd
import pytest

from semdesk_calc.figures import BLANK, Figures, Source, SourceKind, make_rows, make_standing, make_totals
from semdesk_calc.market_time import day_number, first_period
from semdesk_calc.problems import InputError, Place
from semdesk_formats.workspace import NewBuilt, Workspace, is_workspace, schema
from support.workspaces import day_of, store

DAY = date(2025, 3, 3)
LONG_DAY = date(2025, 10, 26)


@pytest.fixture
def workspace(tmp_path):
    return Workspace.create(tmp_path / "Sean's work é")


def standing_file(file, **values):
    numbers = [np.nan if isinstance(value, str) else value for value in values.values()]
    texts = [value if isinstance(value, str) else "" for value in values.values()]
    table = make_standing(unit="GU_1", first_day=day_number(DAY), name=list(values), value=numbers, text=texts)
    return Figures(standing=table, sources=(Source(file),))


def standing_values(figures):
    return [(row.name, row.text or row.value) for row in figures.standing.itertuples()]


def test_an_empty_workspace_answers_every_question(workspace):
    assert is_workspace(workspace.path)
    assert workspace.figures(DAY, DAY, units=["GU_1"], names=["QM"]).empty
    assert workspace.figures().rows.dtypes.astype(str).equals(make_rows().dtypes.astype(str))
    assert (workspace.units(), workspace.day_span(), workspace.files(), workspace.built_files()) == ([], None, [], [])
    assert workspace.coverage().empty
    assert workspace.standing().empty


def test_figures_come_back_as_they_went_in(workspace):
    published = datetime(2025, 3, 10, 11, tzinfo=UTC)
    sources = (
        Source("book.xlsx", sheet="One"),
        Source("book.xlsx", SourceKind.STATEMENT, "Two", published, "PT_1", "BALIMB", "SR", frozenset({"CNEW"})),
    )
    rows = make_rows(
        unit=["", "x'); DROP TABLE files; --"],
        period=[first_period(DAY)] * 2,
        name=["PIMB", "QAO"],
        order=[BLANK, -3],
        band=[BLANK, 0],
        value=[0.1 + 0.2, -1e-8],
        run=["", "AH2"],
        source=[0, 1],
        line=[7, 9],
    )
    totals = make_totals(day=[day_number(DAY)], name="TOTAL", value=[5.5], run="AH2", source=1, line=3)
    given = Figures(rows, standing_file("", TYPE="generator", FCLAF=0.98).standing, totals, sources)
    store(workspace, given)
    held = workspace.figures()
    for table in ("rows", "standing", "totals"):
        pd.testing.assert_frame_equal(getattr(held, table), getattr(given, table))
    assert held.sources == sources
    assert held.place(1, 9) == Place("book.xlsx", 9, "Two")


def test_filters_keep_market_wide_rows_and_all_standing_data(workspace):
    store(workspace, standing_file("standing.csv", FCLAF=0.98))
    days = [LONG_DAY + timedelta(days=offset) for offset in (-1, 0, 1)]
    for day in days:
        parts = [day_of("a", day), day_of("b", day, unit="GU_2"), day_of("c", day, unit="", name="PIMB")]
        totals = make_totals(unit=["", "GU_2"], day=[day_number(day)] * 2, name="CIMB", value=[3, 2], run="INIT")
        store(workspace, Figures.join([*parts, Figures(totals=totals, sources=(Source("d"),))]))
    one = workspace.figures(LONG_DAY, LONG_DAY, units=["GU_2", "GU_9"])
    assert one.rows["unit"].value_counts().to_dict() == {"": 50, "GU_2": 50}
    assert one.totals["unit"].tolist() == ["GU_2"]
    assert [source.file for source in one.sources] == ["standing.csv", "b", "c", "d"]
    assert len(workspace.figures(days=[days[0], days[2]], names=["PIMB"]).rows) == 96
    assert len(workspace.figures(LONG_DAY, days=days[:2], names=["PIMB"]).rows) == 50
    nothing = workspace.figures(days=[])
    assert (len(nothing.rows), len(nothing.totals), len(nothing.standing)) == (0, 0, 1)
    assert workspace.units() == ["GU_1", "GU_2"]
    assert workspace.day_span() == (days[0], days[2])


def test_coverage_counts_by_day_kind_and_run(workspace):
    store(workspace, day_of("own.csv"))
    store(workspace, day_of("prices.xml", unit="", name="PIMB", kind=SourceKind.PUBLIC))
    store(workspace, day_of("init.xml", LONG_DAY, run="INIT", kind=SourceKind.STATEMENT))
    assert workspace.coverage().to_numpy().tolist() == [
        [DAY, "own", "", "", 1, 1, 48],
        [DAY, "public", "", "", 1, 0, 48],
        [LONG_DAY, "statement", "INIT", "", 1, 1, 50],
    ]


def test_a_later_own_file_wins_with_a_count_and_can_be_removed(workspace):
    store(workspace, day_of("first.csv"), b"first")
    assert store(workspace, day_of("same.csv")).problems == ()
    second = store(workspace, day_of("second.csv", value=[1.0] * 45 + [2.0] * 3))
    (warning,) = second.problems
    assert "changes 3 values" in warning.message
    assert warning.place == Place("second.csv", 47)
    assert [source.file for source in workspace.figures().sources] == ["first.csv", "same.csv", "second.csv"]
    workspace.remove([second.id])
    assert set(workspace.figures().rows["value"]) == {1.0}
    assert not second.original.exists()
    assert workspace.files()[0].original.read_bytes() == b"first"


def test_changed_standing_data_is_counted_too(workspace):
    store(workspace, standing_file("a.csv", TYPE="generator", FCLAF=0.98, DERATING=0.9))
    (warning,) = store(workspace, standing_file("b.csv", TYPE="supplier", FCLAF=0.98, DERATING=0.8)).problems
    assert "changes 2 values" in warning.message


def test_the_same_bytes_are_stored_once_unless_they_are_another_statement(workspace):
    assert store(workspace, day_of("a.csv"), b"own")
    assert store(workspace, day_of("copy of a.csv"), b"own") is None
    for run in ("INIT", "M4"):
        assert store(workspace, day_of(f"{run}.xml", run=run, kind=SourceKind.STATEMENT), b"stated")
    assert len(list((workspace.path / "originals").iterdir())) == len(workspace.files()) == 3


def test_edited_standing_data_changes_adds_and_deletes(workspace):
    store(workspace, standing_file("a.csv", TYPE="generator", FCLAF=0.98, DERATING=0.9))
    workspace.save_standing(standing_file("", TYPE="generator", FCLAF=0.97, CURRENCY="GBP").standing)
    held = workspace.figures()
    assert standing_values(held) == [("TYPE", "generator"), ("FCLAF", 0.97), ("CURRENCY", "GBP")]
    assert held.sources[held.standing["source"][0]].file == "a.csv"

    store(workspace, standing_file("b.csv", FCLAF=0.96))
    assert dict(standing_values(workspace.standing())) == {"TYPE": "generator", "CURRENCY": "GBP", "FCLAF": 0.96}
    workspace.save_standing(workspace.standing().standing)
    assert dict(standing_values(workspace.standing())) == {"TYPE": "generator", "CURRENCY": "GBP", "FCLAF": 0.96}
    (edits,) = [file for file in workspace.files() if file.origin == "edited"]
    assert edits.original.read_text(encoding="utf-8").splitlines()[1:] == [
        "GU_1,2025-03-03,,CURRENCY,,GBP",
        "GU_1,2025-03-03,,DERATING,,",
    ]
    workspace.remove([edits.id])
    assert dict(standing_values(workspace.standing())) == {"TYPE": "generator", "DERATING": 0.9, "FCLAF": 0.96}


def test_edits_with_two_values_for_a_key_are_refused(workspace):
    with pytest.raises(InputError, match="FCLAF of GU_1 has two values"):
        workspace.save_standing(make_standing(unit="GU_1", first_day=1, name="FCLAF", value=[1.0, 2.0]))


def test_built_files_are_kept_and_feed_the_figures(workspace):
    at = datetime(2025, 3, 2, 9, tzinfo=UTC)
    figures = day_of("pn.xml", name="QFPN", kind=SourceKind.SUBMITTED)
    [kept] = workspace.keep_all_built([NewBuilt("pn.xml", b"<pn/>", "pn", "GU_1", DAY, at, figures)])
    workspace.keep_all_built([NewBuilt("../other.xml", b"<other/>", "offer")])
    first, second = workspace.built_files()
    assert first == kept
    assert (kept.kind, kept.unit, kept.day, kept.built_at) == ("pn", "GU_1", DAY, at)
    assert (second.day, second.original.read_bytes(), second.original.parent.name) == (None, b"<other/>", "built")
    assert [source.kind for source in workspace.figures().sources] == [SourceKind.SUBMITTED]


def test_decisions_change_whole_or_not_at_all(workspace):
    workspace.put("marks", "a", {"state": "queried", "note": "é'\n"})
    with pytest.raises(RuntimeError), workspace.editing("marks") as marks:
        marks.clear()
        raise RuntimeError
    assert workspace.section("marks") == {"a": {"state": "queried", "note": "é'\n"}}
    workspace.delete("marks", "a")
    assert workspace.get("marks", "a", 5) == 5


def test_threads_lose_no_update(workspace):
    def count_up(_):
        with workspace.editing("settings") as settings:
            settings["count"] = settings.get("count", 0) + 1
        return workspace.units()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(count_up, range(8)))
    assert workspace.get("settings", "count") == 8


def test_a_folder_in_use_is_not_made_a_workspace(tmp_path):
    (tmp_path / "notes.txt").touch()
    with pytest.raises(InputError, match="holds other files"):
        Workspace.create(tmp_path)
    with pytest.raises(InputError, match="no workspace here"):
        Workspace.open(tmp_path)


@pytest.mark.parametrize("keep", [0, 100, 20_000])
def test_a_damaged_database_says_how_to_recover(workspace, keep):
    database = workspace.path / "semdesk.duckdb"
    database.write_bytes(database.read_bytes()[:keep])
    with pytest.raises(InputError, match=r"damaged.*originals"):
        Workspace.open(workspace.path)


def test_a_newer_format_is_refused_and_left_alone(workspace):
    database = workspace.path / "semdesk.duckdb"
    with duckdb.connect(database) as connection:
        connection.execute("UPDATE workspace SET format = 99")
    before = database.read_bytes()
    with pytest.raises(InputError, match=r"format 99.*Install a newer semdesk"):
        Workspace.create(workspace.path)
    assert database.read_bytes() == before


def test_an_older_format_is_backed_up_then_migrated(workspace, monkeypatch, tmp_path):
    store(workspace, day_of("a.csv"))

    def double(connection):
        connection.execute("UPDATE period_rows SET value = value * 2")

    def fail(connection):
        double(connection)
        raise RuntimeError

    with monkeypatch.context() as patch:
        patch.setitem(schema.MIGRATIONS, schema.FORMAT, fail)
        patch.setattr(schema, "FORMAT", schema.FORMAT + 1)
        with pytest.raises(RuntimeError):
            Workspace.open(workspace.path)
        patch.setitem(schema.MIGRATIONS, schema.FORMAT - 1, double)
        Workspace.open(workspace.path)
        assert set(Workspace.open(workspace.path).figures().rows["value"]) == {2.0}
    (tmp_path / "restored").mkdir()
    shutil.copy(max((workspace.path / "backups").iterdir()), tmp_path / "restored" / "semdesk.duckdb")
    assert set(Workspace.open(tmp_path / "restored").figures().rows["value"]) == {1.0}
