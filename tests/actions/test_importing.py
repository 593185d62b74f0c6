import zipfile
from datetime import UTC, datetime

import pytest

from semdesk.actions import importing, managing
from semdesk.actions.importing import Status, folded, import_files
from semdesk.actions.managing import find_files, map_column, map_name, rebuild, unknown_columns, unknown_names
from semdesk_calc.figures import Figures
from semdesk_calc.market_time import period_of
from semdesk_calc.problems import Cancelled, InputError
from semdesk_formats.reading import combine
from semdesk_formats.workspace import NewBuilt, ReadFile, Workspace
from support.meter import PASSWORD_PARTS, message_text
from support.statements import STAMPS, WINTER, documented, table, values_of, values_read, write_statements


@pytest.fixture
def workspace(tmp_path):
    return Workspace.create(tmp_path / "work")


def written(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def own_table(path, value):
    return written(path, f"unit,period_start,name,value\nGU_1,2025-07-15 12:00,QM,{value}\n")


def statuses(result):
    return [outcome.status for outcome in result.outcomes]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_files_folders_and_zips_are_stored_and_the_rest_is_named(workspace, tmp_path):
    loose, zipped, cut = write_statements(tmp_path / "in", 3)
    with zipfile.ZipFile(tmp_path / "in" / "week.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(zipped, "INIT/second.xml")
    original = zipped.read_bytes()
    zipped.unlink()
    cut.write_bytes(cut.read_bytes()[:-300])
    written(tmp_path / "in" / "notes.txt", "Ring the operator")
    result = import_files(workspace, [tmp_path / "in", own_table(tmp_path / "own.csv", 1), tmp_path / "gone.csv"])
    assert statuses(result) == ["stored", "failed", "skipped", "stored", "stored", "failed"]
    assert result.summary == "Stored 3 files. 1 skipped. 2 could not be read."
    assert "ends too soon" in result.outcomes[1].problems[0].message
    first, second, _ = workspace.files()
    assert (first.original.read_bytes(), second.original.read_bytes()) == (loose.read_bytes(), original)
    assert second.name.endswith("week.zip/INIT/second.xml")
    assert len(workspace.figures().rows) == 2 * 241 + 1
    assert len(contents(workspace.path)) == 4


def test_importing_twice_changes_not_one_byte(workspace, tmp_path):
    paths = [*write_statements(tmp_path / "in", 2), own_table(tmp_path / "own.csv", 1)]
    import_files(workspace, paths)
    before = contents(workspace.path)
    renamed = written(tmp_path / "copy.xml", paths[0].read_text(encoding="utf-8"))
    assert statuses(import_files(workspace, [*paths, renamed])) == [Status.HELD] * 4
    assert contents(workspace.path) == before


def test_every_run_of_a_day_is_kept(workspace, tmp_path):
    text = documented(WINTER, values_of(WINTER), STAMPS["start in Z"]).replace(' RUN_TYPE="M4"', "")
    for run, published in [("INIT", "20250120"), ("AH", "20250301"), ("AH", "20250401")]:
        written(tmp_path / "in" / f"SR_PT_1_20250114_{published}_BALIMB_{run}_{published}T090000.XML", text)
    import_files(workspace, [tmp_path / "in"])
    assert workspace.coverage()[["run", "files"]].to_numpy().tolist() == [["AH", 2], ["INIT", 1]]
    assert statuses(rebuild(workspace)) == [Status.STORED] * 3
    assert [source.published.month for source in workspace.figures().sources] == [1, 3, 4]


def test_cancelling_keeps_the_files_read_so_far(workspace, tmp_path, monkeypatch):
    monkeypatch.setattr(importing, "BATCH_FILES", 2)
    seen = []

    def progress(done, total, label):
        seen.append((done, total))
        if done == 3:
            raise Cancelled

    result = import_files(workspace, write_statements(tmp_path / "in", 5), progress=progress)
    assert (result.cancelled, result.summary) == (True, "Stored 3 files. Stopped before the end.")
    assert seen == [(0, 5), (1, 5), (2, 5), (3, 5)]
    assert len(workspace.figures().rows) == 3 * 241


def test_an_interrupted_import_leaves_no_copies_behind(workspace, tmp_path):
    def progress(done, total, label):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        import_files(workspace, write_statements(tmp_path / "in", 3), progress=progress)
    assert [path.name for path in contents(workspace.path)] == ["semdesk.duckdb"]


def test_a_later_own_file_wins_with_a_warning_that_a_rebuild_keeps(workspace, tmp_path):
    import_files(workspace, [own_table(tmp_path / "b.csv", 1)])
    (warning,) = import_files(workspace, [own_table(tmp_path / "a.csv", 2)]).problems
    assert "changes 1 value" in warning.message
    assert rebuild(workspace).problems == [warning]
    assert workspace.figures().rows["value"].tolist() == [1, 2]


def test_the_time_zone_of_an_import_is_remembered(workspace, tmp_path):
    path = own_table(tmp_path / "own.csv", 1)
    import_files(workspace, [path], timezone="UTC")
    (warning,) = import_files(workspace, [path], timezone="Europe/Paris").problems
    assert "read in UTC" in warning.message
    rebuild(workspace)
    assert workspace.figures().rows["period"].tolist() == [period_of(datetime(2025, 7, 15, 12, tzinfo=UTC))]


def test_five_minute_prices_that_arrive_one_to_a_file_give_their_mean(workspace, tmp_path):
    for number, price in enumerate([10, 20, 30, 40, 50, 66]):
        row = f'<PUB_5MinImbalPrc StartTime="2025-07-15T11:{5 * number:02}:00" ImbalancePrice="{price}"/>'
        text = f'<OutboundData DatasetName="PUB_5MinImbalPrc">{row}</OutboundData>'
        assert combine([workspace.figures()]).figures.rows.empty
        import_files(workspace, [written(tmp_path / f"{number}.xml", text)])
    assert combine([workspace.figures()]).figures.rows[["name", "value"]].to_numpy().tolist() == [["PIMB", 36]]
    assert unknown_names(workspace) == []


def test_a_meter_password_reaches_no_file_of_the_workspace(workspace, tmp_path):
    content = message_text().encode()
    assert PASSWORD_PARTS[0] in content
    with zipfile.ZipFile(tmp_path / "sent.zip", "w") as archive:
        archive.writestr("meter.xml", content)
        archive.writestr("cut.xml", content[: content.index(PASSWORD_PARTS[0]) + 9])
    on_disk = []

    def look(*_):
        on_disk.extend(contents(workspace.path).values())

    result = import_files(workspace, [tmp_path / "sent.zip", own_table(tmp_path / "own.csv", 1)], progress=look)
    workspace.keep_all_built([NewBuilt("meter.xml", content, "meter")])
    look()
    assert statuses(result) == ["failed", "stored", "stored"]
    assert not any(part in held for part in PASSWORD_PARTS for held in [*on_disk, repr(result).encode()])
    assert statuses(rebuild(workspace)) == [Status.STORED] * 2


def test_mapping_a_name_reads_its_files_again_and_can_be_forgotten(workspace, tmp_path):
    text = documented(WINTER, values_of(WINTER), STAMPS["start in Z"])
    import_files(workspace, [written(tmp_path / "a.xml", text.replace("CIMB", "CImbal")), own_table(tmp_path / "b", 1)])
    assert unknown_names(workspace) == [managing.UnknownName("CIMBAL", 48, 1, "CIMB")]
    with pytest.raises(InputError, match="Is it CIMB"):
        map_name(workspace, "CImbal", "CIMBB")
    assert map_name(workspace, "CImbal", "cimb").summary == "Read 1 file again."
    assert unknown_names(workspace) == []
    assert len(workspace.figures(names=["CIMB"]).rows) == 48
    map_name(workspace, "CIMBAL", None)
    assert len(workspace.figures(names=["CIMBAL"]).rows) == 48


def test_a_mapped_column_is_remembered_for_later_imports(workspace, tmp_path):
    path = written(tmp_path / "a.csv", table(WINTER, values_of(WINTER), STAMPS["local end"]).replace("Amount", "Suim"))
    assert unknown_columns(import_files(workspace, [path]).problems) == ["Suim"]
    with pytest.raises(InputError, match="Choose one of"):
        map_column(workspace, "Suim", "money")
    map_column(workspace, "Suim", "amount")
    import_files(Workspace.open(workspace.path), [path])
    assert values_read(combine([workspace.figures()])) == sorted(values_of(WINTER))
    assert statuses(map_column(workspace, "suim", None)) == [Status.FAILED]
    assert len(workspace.figures().rows) == 241


def test_a_rebuild_restores_figures_but_trusts_no_changed_original(workspace, tmp_path, monkeypatch):
    monkeypatch.setattr(managing, "BATCH_FILES", 1)
    import_files(workspace, write_statements(tmp_path / "in", 4))
    before = workspace.figures()
    emptied, changed, lost, _ = workspace.files()
    workspace.replace_figures({emptied.id: ReadFile(Figures(), "nothing")})
    changed.original.write_bytes(changed.original.read_bytes().replace(b".125", b".5"))
    lost.original.unlink()
    assert statuses(rebuild(workspace)) == ["stored", "failed", "failed", "stored"]
    assert workspace.figures().rows.equals(before.rows)
    assert workspace.figures().sources == before.sources


def test_files_are_found_by_number_name_or_pattern(workspace, tmp_path):
    names = ["a/own.csv", "b/own.csv", "b/Other [1].csv"]
    import_files(workspace, [own_table(tmp_path / name, value) for value, name in enumerate(names)])
    assert [file.id for file in find_files(workspace, ["other [1].csv", "1"])] == [1, 3]
    assert [file.id for file in find_files(workspace, ["own*"])] == [1, 2]
    with pytest.raises(InputError, match="Choose by number: 1, 2"):
        find_files(workspace, ["own.csv"])
    with pytest.raises(InputError, match="no file '4'"):
        find_files(workspace, ["1", "4"])


def test_a_note_that_many_files_share_is_given_once(workspace, tmp_path):
    (note,) = folded(import_files(workspace, write_statements(tmp_path / "in", 3)).problems)
    assert note.message.endswith("(Likewise in 2 more.)")
