import json

import pytest

from support.statements import write_statements


@pytest.fixture
def work(tmp_path, cli):
    _, second = write_statements(tmp_path / "in", 2)
    second.write_text(second.read_text(encoding="utf-8").replace('"CIMB"', '"CIMBAL" flag="Y"'), encoding="utf-8")
    ran = cli("import", tmp_path / "work", tmp_path / "in")
    assert (ran.code, ran.out) == (0, "Stored 2 files.\n")
    return tmp_path / "work"


def listed(cli, command, work, *more):
    return json.loads(cli("workspace", command, work, "--format", "json", *more).out)


def test_a_bad_file_exits_2_and_the_good_ones_are_stored(cli, work, tmp_path):
    *_, third, fourth = write_statements(tmp_path / "in", 4)
    third.write_bytes(third.read_bytes()[:500])
    ran = cli("import", work, third, fourth, fourth.with_name("2025-01-14.xml"), "--format", "json")
    assert ran.code == 2
    assert f"error: {third}, line" in ran.err
    assert [(row["status"], row["figures"]) for row in json.loads(ran.out)] == [
        ("failed", None),
        ("stored", 241),
        ("held already", None),
    ]


def test_an_import_of_nothing_usable_exits_2(cli, work, tmp_path):
    (tmp_path / "notes.txt").write_text("Ring the operator", encoding="utf-8")
    assert cli("import", work, tmp_path / "notes.txt").code == 2


def test_swapped_arguments_and_a_bad_zone_make_nothing(cli, tmp_path):
    folder = write_statements(tmp_path / "in", 1)[0].parent
    ran = cli("import", folder, tmp_path / "work")
    assert (ran.code, "holds other files" in ran.err) == (2, True)
    assert cli("import", tmp_path / "work", folder, "--timezone", "Mars").code == 2
    assert [path.name for path in tmp_path.rglob("*")] == ["in", "2025-01-14.xml"]


def test_files_and_coverage_follow_a_removal(cli, work):
    assert [(row["id"], row["from"], row["figures"]) for row in listed(cli, "files", work)] == [
        (1, "2025-01-14", 241),
        (2, "2025-01-15", 241),
    ]
    assert [(row["day"], row["run"]) for row in listed(cli, "coverage", work, "--to", "2025-01-14")] == [
        ("2025-01-14", "M4")
    ]
    assert cli("workspace", "remove", work, "2025-01-14.xml").code == 0
    assert [row["day"] for row in listed(cli, "coverage", work)] == ["2025-01-15"]
    assert cli("workspace", "rebuild", work).out == "Read 1 file again.\n"


def test_names_and_columns_are_mapped_once(cli, work):
    def mappings():
        return [(row["theirs"], row["mapped_to"]) for row in listed(cli, "mappings", work)]

    assert mappings() == [("CIMBAL", None), ("flag", None)]
    assert cli("workspace", "map-name", work, "CIMBAL").code == 2
    assert cli("workspace", "map-name", work, "CIMBAL", "CIMB").code == 0
    assert cli("workspace", "map-column", work, "flag", "ignore").code == 0
    assert mappings() == [("CIMBAL", "CIMB"), ("flag", "ignore")]
    assert cli("workspace", "map-column", work, "flag", "--forget").code == 0
    assert mappings() == [("CIMBAL", "CIMB"), ("flag", None)]
