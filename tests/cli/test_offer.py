import hashlib
import json
from datetime import timedelta

import pytest
from lxml import etree

from support.submissions import (
    AT,
    COMPLEX,
    FLAT,
    SIMPLE,
    STANDING,
    availability,
    lines,
    offers,
    send,
    standing_offers,
    write,
)

NOTICE = "semdesk's schema, not yet checked against the operator's"
HOUR = 'start_time="2025-01-15T10:00:00Z" end_time="2025-01-15T11:00:00Z"'
IN_TIME = ("--at", "2025-01-14T12:00")


@pytest.fixture
def standing(tmp_path):
    return write(tmp_path, "standing.csv", STANDING)


def test_build_writes_a_file_for_each_kind_in_utc_and_says_whose_schema_it_used(cli, tmp_path, standing):
    summer = [COMPLEX, FLAT, availability("start,end,100,40,0")]
    for number, text in enumerate(summer):
        write(tmp_path / "in", f"{number}.csv", text.replace("2025-01", "2025-07"))
    ran = cli("offer", "build", tmp_path / "in", standing, "--at", "2025-07-14 13:29:59", "-o", tmp_path / "out")
    assert ran.code == 0
    assert NOTICE in ran.err
    names = sorted(path.name for path in (tmp_path / "out").iterdir())
    assert names == [
        f"{kind}_GU_1_2025-07-15_20250714T122959Z.xml" for kind in ("availability", "notification", "offer")
    ]
    root = etree.parse(tmp_path / "out" / names[2])
    assert root.xpath("/bids_offers/market_submit/@participant_name") == ["PT_1"]
    assert root.xpath("//sem_gen_offer/@start_time") == ["2025-07-14T22:00:00Z"]
    assert root.xpath("//cod_complex_detail/dec_curve_detail/point/@price") == ["55"]
    assert cli("validate", tmp_path / "out", standing).code == 0


def test_one_invalid_unit_exits_1_and_nothing_is_written(cli, tmp_path, standing):
    tables = write(tmp_path, "good.csv", FLAT), write(tmp_path, "bad.csv", SIMPLE.replace(",70", ",70.001"))
    ran = cli("offer", "build", *tables, standing, *IN_TIME, "-o", tmp_path / "out")
    assert (ran.code, ran.out) == (1, "")
    assert "bad.csv, line 3, column price: The price 70.001 has more than 2 decimal places. Round it" in ran.err
    assert "[decimal-places]" in ran.err
    assert not (tmp_path / "out").exists()


def test_check_gives_scripts_each_problem(cli, tmp_path, standing):
    ran = cli("offer", "check", write(tmp_path, "offers.csv", SIMPLE), standing, "--format", "json")
    report = json.loads(ran.out)
    assert (ran.code, report["valid"]) == (1, False)
    assert [(each["rule"], each["line"], each["column"]) for each in report["problems"]] == [("gate-closed", 2, "from")]


@pytest.mark.parametrize(
    ("table", "options", "says"),
    [
        (offers("inc,100,cheap"), IN_TIME, "not a number"),
        ("unit,hour,bid\nGU_1,17,70\n", IN_TIME, "An offers table has the headings"),
        (offers(), IN_TIME, "No table of offers"),
        (SIMPLE, ("--unit", "GU_2"), "nothing for the chosen units"),
        (SIMPLE, ("--at", "teatime"), "teatime"),
        (SIMPLE, ("--rulebook", "ets"), "Choose sem or mae"),
        (SIMPLE, ("--pack", "absent"), "Cannot read"),
    ],
)
def test_unreadable_input_and_wrong_usage_exit_2(table, options, says, cli, tmp_path, standing):
    ran = cli("offer", "build", write(tmp_path, "offers.csv", table), standing, *options, "-o", tmp_path / "out")
    assert ran.code == 2
    assert says in ran.err
    assert not (tmp_path / "out").exists()


def test_building_again_never_replaces_a_file(cli, tmp_path, standing):
    for text in (SIMPLE, SIMPLE, SIMPLE.replace(",70", ",71")):
        cli("offer", "build", write(tmp_path, "offers.csv", text), standing, *IN_TIME, "-o", tmp_path / "out")
    built = sorted((tmp_path / "out").iterdir())
    assert [etree.parse(path).xpath("//inc_curve_detail/point/@price")[1] for path in built] == ["70", "71"]


def test_a_write_that_fails_takes_back_the_files_before_it(cli, tmp_path, standing):
    (tmp_path / "out" / "notification_GU_1_2025-01-15_20250114T120000Z.xml").mkdir(parents=True)
    tables = write(tmp_path, "a.csv", SIMPLE), write(tmp_path, "b.csv", FLAT)
    assert cli("offer", "build", *tables, standing, *IN_TIME, "-o", tmp_path / "out").code == 2
    assert not list((tmp_path / "out").glob("offer*"))


def test_a_workspace_keeps_each_version_and_shows_what_changed(cli, tmp_path, standing):
    workspace, out = tmp_path / "workspace", tmp_path / "out"
    cli("import", workspace, standing)
    later = COMPLEX.replace("2025-01-14 23:00", "2025-01-15 17:00").replace(",70,", ",72.5,").replace(",200", ",210")
    for text, at in ((COMPLEX, "2025-01-14T12:00Z"), (later, "2025-01-15T09:00Z")):
        assert cli("offer", "build", workspace, write(tmp_path, "offers.csv", text), "--at", at, "-o", out).code == 0
    kept = json.loads(cli("offer", "history", workspace, "--format", "json").out)
    assert [each["built_at"] for each in kept] == ["2025-01-14T12:00:00Z", "2025-01-15T09:00:00Z"]
    assert [each["sha256"] for each in kept] == [
        hashlib.sha256(path.read_bytes()).hexdigest() for path in sorted(out.iterdir())
    ]

    ran = cli("offer", "diff", workspace, kept[1]["id"], "--format", "csv")
    assert ran.code == 1
    assert ran.out.splitlines() == [
        "when,item,before,after",
        "2025-01-15 17:00 to 2025-01-15 23:00,Complex inc step 1 price,70,72.5",
        "2025-01-15 17:00 to 2025-01-15 23:00,Complex no_load_cost,200,210",
    ]
    assert cli("offer", "diff", *sorted(out.iterdir()), "--format", "csv").out == ran.out
    assert cli("offer", "diff", workspace, kept[0]["id"], kept[0]["id"]).code == 0
    assert cli("offer", "diff", workspace, kept[0]["id"]).code == 2

    held = json.loads(cli("offer", "in-force", workspace, "--from", "2025-01-15", "--format", "json").out)
    assert [(each["to"], each["file"]) for each in held] == [
        ("2025-01-15T17:00:00Z", kept[0]["file"]),
        ("2025-01-15T23:00:00Z", kept[1]["file"]),
    ]


@pytest.mark.parametrize(
    ("before", "after", "change"),
    [
        (
            FLAT,
            lines("17:00,17:15,40,50", "17:15,17:30,50,40"),
            "2025-01-15 17:00 to 2025-01-15 17:30,notified MWh,20,22.5",
        ),
        (
            standing_offers("all,00:00,24:00,inc,100,70"),
            standing_offers("Sat-Sun,00:00,24:00,inc,100,60"),
            "Sat 00:00 to Mon 00:00,Simple inc step 1 price,70,60",
        ),
        (availability("start,end,90,40,0"), availability("12:00,13:00,80,40,0"), "13:00,availability,90,80"),
    ],
)
def test_other_kinds_are_compared_too(before, after, change, cli, tmp_path):
    files = [*send(tmp_path, before, AT - timedelta(hours=1), rulebook="mae"), *send(tmp_path, after, rulebook="mae")]
    (line,) = cli("offer", "diff", *files, "--format", "csv").out.splitlines()[1:]
    assert line.endswith(change)


def edited(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    return text[: text.index(old)].count("\n") + 1


@pytest.mark.parametrize(
    ("table", "old", "new", "says"),
    [
        (SIMPLE, 'price="70"', 'price="70.001"', "at most 2 decimal places. [schema]"),
        (SIMPLE, 'price="70"', 'price="59"', "[price-order]"),
        (SIMPLE, 'quantity="100"', 'quantity="101"', "[quantity-max]"),
        (SIMPLE, 'quantity="100" ', "", "lacks the attribute quantity"),
        (SIMPLE, "<point", "<pint", "<pint> is not expected"),
        (
            SIMPLE,
            "<sem_gen_offer",
            f"<sem_gen_offer {HOUR}><cod_simple_detail/></sem_gen_offer><sem_gen_offer",
            "no curve",
        ),
        (SIMPLE, 'end_time="2025-01-15', 'end_time="2099-01-15', "[trading-day]"),
        (FLAT, 'end_time="2025-01-15T23', 'end_time="2025-01-15T22', "[notification-cover]"),
        (availability("start,end,90,40,0,Trip"), '"Trip"', '" "', "[redeclaration-reason]"),
        ("", "<ramp_down_rate>5", "<ramp_down_rate>0", "more than 0"),
    ],
)
def test_validate_names_the_line_of_an_edit_that_breaks_a_file(table, old, new, says, cli, tmp_path, standing):
    (built,) = send(tmp_path, table)
    good = cli("validate", built, standing)
    assert (good.code, NOTICE in good.err) == (0, True)
    line = edited(built, old, new)
    ran = cli("validate", built, standing)
    assert ran.code == 1
    assert any(f"line {line}: " in text and says in text for text in ran.err.splitlines())


def test_validate_says_when_a_schema_is_for_another_document(cli, tmp_path):
    schema = '<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:a"><element name="b"/></schema>'
    ran = cli("validate", *send(tmp_path, SIMPLE), "--schema", write(tmp_path, "other.xsd", schema))
    assert (ran.code, "opens with <bids_offers>, but other.xsd describes <{urn:a}b>" in ran.err) == (1, True)


def test_errors_come_after_warnings_and_row_by_row(cli, tmp_path, standing):
    table = write(tmp_path, "offers.csv", offers("inc,50,-2000", "inc,90.0001,70", "dec,90,-3000"))
    said = cli("offer", "check", table, standing, *IN_TIME).err.splitlines()[:-1]
    rules = ["[short-curve]", "[price-floor]", "[decimal-places]", "[price-floor]"]
    assert [line.split()[-1] for line in said] == rules


def test_validate_without_standing_data_says_what_it_could_not_check(cli, tmp_path):
    (built,) = send(
        tmp_path, offers("inc,-50,9", "inc,100,70", "dec,-50,5"), standing=STANDING + "GU_1,2024-01-01,MIN_MW,,-50"
    )
    ran = cli("validate", built)
    assert ran.code == 0
    assert "limits are not checked" in ran.err


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ('<!DOCTYPE a [<!ENTITY e "x">]><bids_offers>&e;</bids_offers>', "DTD"),
        ('<!DOCTYPE a [<!ENTITY e SYSTEM "standing.csv">]><bids_offers>&e;</bids_offers>', "DTD"),
        ("<bids_offers>", "not well formed"),
        ("<weather/>", "--schema"),
        ("", "neither XML nor standing data"),
    ],
)
def test_validate_refuses_what_it_cannot_read_and_still_judges_the_rest(content, says, cli, tmp_path):
    ran = cli("validate", write(tmp_path, "odd.xml", content), *send(tmp_path, SIMPLE), "--format", "json")
    assert ran.code == 2
    assert says in ran.err
    assert sorted(each["valid"] for each in json.loads(ran.out)["files"]) == [False, True]


def test_a_workspaces_imported_tables_are_used_only_when_no_other_is_named(cli, tmp_path, standing):
    workspace = tmp_path / "workspace"
    assert cli("import", workspace, standing, write(tmp_path, "old.csv", SIMPLE.replace(",70", ",7"))).code == 0
    assert "old.csv, line 3" in cli("offer", "check", workspace, *IN_TIME).err
    assert cli("offer", "check", workspace, write(tmp_path, "new.csv", SIMPLE), *IN_TIME).code == 0


def test_two_standing_tables_that_disagree_are_refused(cli, tmp_path, standing):
    other = write(tmp_path, "other.csv", STANDING.replace("MAX_MW,,100", "MAX_MW,,200"))
    ran = cli("offer", "check", write(tmp_path, "offers.csv", SIMPLE), standing, other, *IN_TIME)
    assert (ran.code, "MAX_MW" in ran.err) == (2, True)
