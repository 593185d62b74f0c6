import io
import json
import os
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from semdesk_calc.problems import Cancelled, InputError
from semdesk_formats.atomic import write_atomically
from semdesk_formats.files import GB, InputFile
from semdesk_formats.reading import read_paths
from semdesk_formats.safe_xml import parse_xml, scan_xml
from support.reading import held, read, refusal, said, workbook

PRICE = "period_start,PIMB\n2025-01-14 {}:00,80\n"


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def test_folders_and_zips_are_read_through_and_each_file_once(tmp_path):
    sheet = workbook(Prices=[["period_start", "PIMB"], ["2025-01-14 12:00", 80]])
    (tmp_path / "deep").mkdir()
    (tmp_path / "deep" / "a.dat").write_text(PRICE.format(10))
    (tmp_path / "b.zip").write_bytes(zipped({"in/c.csv": PRICE.format(11), "d.xlsx": sheet, "__MACOSX/._c": "x"}))
    (tmp_path / "~$d.xlsx").write_text("lock")
    (tmp_path / "letter.pdf").write_bytes(b"%PDF-1.7\n\xff\x00")
    reading = read_paths([tmp_path, tmp_path / "b.zip"])
    assert [time[-5:] for _, time, _ in held(reading)] == ["12:00", "11:00", "10:00"]
    assert reading.figures.sources[1].file.endswith("b.zip/in/c.csv")
    (skipped,) = said(reading).splitlines()
    assert "letter.pdf: Skipped" in skipped


def test_a_bad_file_costs_only_its_own_figures(tmp_path):
    (tmp_path / "good.csv").write_text(PRICE.format(10))
    (tmp_path / "cut.zip").write_bytes(zipped({"a.csv": PRICE.format(11)})[:-30])
    (tmp_path / "old.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    reading = read_paths([tmp_path, tmp_path / "absent.csv"])
    assert len(reading.figures.rows) == 1
    causes = ["damaged or cut short", "old .xls format", "no such file"]
    assert all(cause in problem.message for cause, problem in zip(causes, reading.problems, strict=True))


def test_a_pattern_that_no_shell_expanded(tmp_path):
    folder = tmp_path / "week [2]"
    folder.mkdir()
    for name, hour in (("a.csv", 10), ("b.csv", 11), ("c.txt", 12), ("~$a.csv", 13)):
        (folder / name).write_text(PRICE.format(hour))
    assert [time[-5:] for _, time, _ in held(read_paths([folder / "*.csv"]))] == ["10:00", "11:00"]
    assert "no such file" in refusal(read_paths([folder / "*.xml"]))


def test_a_new_file_that_is_held_for_a_moment_is_still_written(tmp_path, monkeypatch):
    refusals, replace = [PermissionError(13, "In use")] * 2, Path.replace

    def held_at_first(draft, path):
        if refusals:
            raise refusals.pop()
        return replace(draft, path)

    monkeypatch.setattr(Path, "replace", held_at_first)
    write_atomically(tmp_path / "a.xml", b"whole")
    assert (refusals, (tmp_path / "a.xml").read_bytes()) == ([], b"whole")


def test_a_locked_file_says_to_close_it():
    def locked():
        raise PermissionError(13, "Permission denied")

    with pytest.raises(InputError, match="If it is open in Excel"):
        InputFile("a.xlsx", 10, locked).read_bytes()


def test_reading_reports_progress_and_can_be_cancelled(tmp_path):
    for hour in (10, 11, 12):
        (tmp_path / f"{hour}.csv").write_text(PRICE.format(hour))
    steps = []

    def progress(done, total, label):
        steps.append((done, total, label))
        if done:
            raise Cancelled

    with pytest.raises(Cancelled):
        read_paths([tmp_path], progress=progress)
    assert steps == [(0, 3, "Reading 10.csv"), (1, 3, "Reading 11.csv")]


@pytest.mark.parametrize("name", ["../out.csv", "/out.csv", "a\\..\\..\\out.csv", "C:out.csv"])
def test_a_zip_member_cannot_point_outside(name, tmp_path):
    archive = tmp_path / "in" / "a.zip"
    archive.parent.mkdir()
    archive.write_bytes(zipped({name: PRICE.format(10)}))
    assert "points outside the archive" in refusal(read_paths([archive]))
    assert sorted(tmp_path.rglob("*")) == [archive.parent, archive]


def test_xml_keeps_exact_lines_and_text_however_long_it_is():
    content = "\n <?xml version='1.0'?>\n<a:r xmlns:a='x'>\n" + "<v>12345</v>\n" * 70_000 + "</a:r>"
    root, *values = scan_xml(InputFile.of_bytes("a.xml", content.encode()))
    assert (root.tag, root.line) == ("r", 3)
    assert [(node.line, node.text) for node in values] == [(line, "12345") for line in range(4, 70_004)]


def test_only_strict_parsing_holds_xml_to_its_encoding_label():
    file = InputFile.of_bytes("a.xml", "<?xml version='1.0' encoding='UTF-8'?><r>Éire</r>".encode("cp1252"))
    assert parse_xml(file).text == "Éire"
    with pytest.raises(InputError, match="not well formed"):
        parse_xml(file, strict=True)


def test_xml_may_be_as_deep_as_the_limit():
    assert "Skipped" in said(read("<a>" * 64 + "</a>" * 64))


def claiming_size(archive, size):
    """The archive with its directory saying that every member unpacks to `size`."""
    first, *entries = archive.split(b"PK\x01\x02")
    return b"PK\x01\x02".join([first, *(entry[:20] + struct.pack("<I", size) + entry[24:] for entry in entries)])


def files_past_the_limits(secret):
    laughs = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 12))
    report = '<OutboundData DatasetName="PUB_30MinAvgImbalPrc">{}</OutboundData>'
    external = f'<!DOCTYPE r [<!ENTITY e SYSTEM "{secret.as_uri()}">]>' + report.format("&e;")
    far_cell = workbook(lambda book: book["S"].cell(1_000_000, 16_000, 1), S=[["period_start", "PIMB"]])
    wide = "period_start,PIMB," + ",".join(f"c{n}" for n in range(8000))
    return {
        "bomb.zip": (claiming_size(zipped(dict.fromkeys("abc", "x")), 3 * GB // 2), "limit of 4 GB"),
        "bomb.xlsx": (claiming_size(workbook(S=[[1]]), GB), "limit of 4 GB"),
        "big_member.zip": (claiming_size(zipped({"a": "x"}), 3 * GB), "limit of 2 GB"),
        "liar.zip": (claiming_size(zipped({"a": bytes(20_000_000)}), 100), "damaged"),
        "nested.zip": (zipped({"inner.dat": zipped({"a.csv": PRICE})}), "limit is one level"),
        "deep.xml": (report.format("<a>" * 64 + "</a>" * 64), "limit of 64 levels"),
        "deeper.xml": ("<a>" * 1_000_000, "limit of 64 levels"),
        "laughs.xml": (f'<!DOCTYPE r [<!ENTITY e0 "ha">{laughs}]>' + report.format("&e11;"), "DTD"),
        "external.xml": (external, "DTD"),
        "external_utf16.xml": (external.encode("utf-16"), "DTD"),
        "late_dtd.xml": (f"<!--{' ' * 100_000}-->{external}", "DTD"),
        "deep.json": ('{"items": [{"StartTime": 1, "ImbalanceSettlementPrice": ' + "[" * 500_000, "JSON"),
        "far_cell.xlsx": (far_cell, "limit of 30,000,000 cells"),
        "long_line.csv": (PRICE + "," * 5_000_000, "limit of 1,000,000 characters"),
        "wide.csv": (wide + "\n1" * 500_000, "limit of 30,000,000 cells"),
    }


_UNDER_A_CAP = """
import json, resource, sys
from semdesk_formats.reading import read_paths
held = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (held + (400 << 20),) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
print(json.dumps([(p.place.file, p.severity, p.message) for p in read_paths([sys.argv[1]]).problems]))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_each_limit_is_refused_by_name_under_a_cap_on_memory_and_time(tmp_path):
    secret, folder = tmp_path / "secret.txt", tmp_path / "in"
    secret.write_text("hush")
    folder.mkdir()
    files = files_past_the_limits(secret)
    for name, (content, _) in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    (folder / "huge.csv").touch()
    os.truncate(folder / "huge.csv", 2 * GB + 1)
    ran = subprocess.run([sys.executable, "-c", _UNDER_A_CAP, folder], capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stderr
    errors = {os.path.relpath(file, folder).split("/")[0]: (kind, text) for file, kind, text in json.loads(ran.stdout)}
    for name, (_, cause) in {**files, "huge.csv": (None, "limit of 2 GB")}.items():
        assert errors[name][0] == "error"
        assert cause in errors[name][1], name
    assert "hush" not in ran.stdout
