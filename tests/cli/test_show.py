import json

import pytest

from support.bills import NOON, one_start, records


@pytest.fixture
def plant(tmp_path):
    return one_start(tmp_path / "plant")


def test_csv_is_the_figures_table_and_reads_back(cli, plant, tmp_path):
    ran = cli("show", plant, "--format", "csv")
    written = records((plant / "figures.csv").read_text())
    assert records(ran.out) == [{**row, "value": str(float(row["value"]))} for row in written]
    assert "--standing prints it" in ran.err
    (tmp_path / "again.csv").write_text(ran.out)
    (tmp_path / "standing.csv").write_text(cli("show", plant, "--standing", "--format", "csv").out)
    assert cli("settle", tmp_path / "again.csv", tmp_path / "standing.csv").out == cli("settle", plant).out


@pytest.mark.parametrize(("options", "utc"), [([], "12:00"), (["--timezone", "UTC"], "13:00")])
def test_a_time_with_no_offset_is_irish_unless_a_zone_is_given(cli, tmp_path, options, utc):
    (tmp_path / "a.csv").write_text("unit;period_start;QM\nGU_1;01/07/2019 13:00;1,5\n")
    ran = cli("show", tmp_path / "a.csv", "--format", "csv", *options)
    assert ran.out.splitlines()[1] == f"GU_1,2019-07-01T{utc}:00Z,QM,,,1.5"


def test_days_and_units_narrow_it_and_places_give_the_line(cli, plant):
    options = ["--unit", "GU_1", "--from", "2019-01-22", "--to", "2019-01-22", "--places", "--format", "json"]
    figures = json.loads(cli("show", plant, *options).out)["figures"]
    assert len(figures) == 48 * 3 + 4
    (offer,) = [row for row in figures if row["name"] == "QAO"]
    assert (plant / "figures.csv").read_text().splitlines()[offer["line"] - 1] == f"GU_1,{NOON},QAO,1,1,50"


def test_users_text_stays_text(cli, tmp_path):
    (tmp_path / "a.csv").write_text(f"unit,period_start,name,value\n=1+1,{NOON},QM,-5\n")
    assert cli("show", tmp_path / "a.csv", "--format", "csv").out.splitlines()[1] == f"'=1+1,{NOON},QM,,,-5.0"


def test_an_unknown_file_is_named_and_alone_it_is_an_error(cli, plant):
    (plant / "letter.txt").write_text("Dear all")
    beside, alone = cli("show", plant), cli("show", plant / "letter.txt")
    assert (beside.code, alone.code) == (0, 2)
    assert all("letter.txt: Skipped" in ran.err for ran in (beside, alone))


def test_a_workspace_shows_what_was_imported_and_only_one_may_be_named(cli, plant, tmp_path):
    for name in ("one", "two"):
        cli("import", tmp_path / name, plant)
    assert sorted(cli("show", tmp_path / "one").out.splitlines()) == sorted(cli("show", plant).out.splitlines())
    both = cli("show", tmp_path / "one", tmp_path / "two")
    assert both.code == 2
    assert "second workspace" in both.err


def test_published_meter_data(cli, shared):
    rows = records(cli("show", shared / "data/semo_csv/BM-086_unit_metered.csv", "--format", "csv").out)
    assert len(rows) == 2637
    assert sum(float(row["value"]) for row in rows) == pytest.approx(14830.419, abs=0.0005)
