import hashlib
import io
import re
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from semdesk_calc.market_time import day_periods, first_period
from semdesk_calc.meter.messages import MeterMessage, NdaTransaction, Reading, Sender
from semdesk_formats.files import InputFile
from semdesk_formats.meter.checksum import checksum_of
from semdesk_formats.meter.documents import METER, NDA, valid_root
from semdesk_formats.meter.password import mask_password, without_password
from semdesk_formats.meter.xml_reader import read_meter_message, read_nda_transaction
from semdesk_formats.meter.xml_writer import meter_xml, nda_xml
from semdesk_formats.reading import read_file
from semdesk_formats.submissions.documents import render
from support.meter import DAY, LONG_DAY, NOW, PASSWORD, SHORT_DAY, changed, good_rows, message_text

GOOD = good_rows()
TEXT = message_text()
DAYS = pytest.mark.parametrize("day", [DAY, SHORT_DAY, LONG_DAY], ids=["48", "46", "50"])
NAMES = st.text("AZaz09_-<>&'\"é€=", min_size=1, max_size=9)


def read(text, encoding="utf-8"):
    return read_file(InputFile.of_bytes("meter.xml", text.encode(encoding)))


def rules(text):
    return [problem.rule for problem in read(text).problems]


def thousandths(random, unit, name, day, low, high):
    edges = [low, high, 0]
    values = (random.choice(edges) if random.random() < 0.1 else random.randint(low, high) for _ in range(50))
    return [Reading(unit, name, period, value / 1000) for period, value in zip(day_periods(day), values, strict=False)]


@DAYS
@given(
    names=st.sets(NAMES, min_size=1, max_size=3),
    header=st.tuples(NAMES, NAMES, NAMES | st.just("")),
    random=st.randoms(use_true_random=True),
)
def test_a_message_reads_back_as_it_went_in(day, names, header, random):
    readings = []
    for name in names:
        readings += thousandths(random, f"GU_{name}", "QM", day, 0, 999_999_999)
        readings += thousandths(random, f"SU_{name}", "QM", day, -999_999_999, 0)
        readings += thousandths(random, f"SU_{name}", "NIEP", day, 0, 1000)
    random.shuffle(readings)
    sender = Sender(*header, header[2])
    content = render(METER, meter_xml(MeterMessage(sender, day, NOW, tuple(readings)), PASSWORD), "m.xml").content
    message, problems = read_meter_message(valid_root(METER, InputFile.of_bytes("m.xml", content)), "m.xml")
    assert problems == []
    assert (message.sender, message.day, message.created) == (sender, day, NOW)
    assert sorted(message.readings) == sorted(readings)


@DAYS
@given(
    units=st.sets(NAMES, min_size=1, max_size=3),
    run=st.sampled_from(["I4", "M4", "M13"]),
    random=st.randoms(use_true_random=True),
)
def test_a_transaction_reads_back_as_it_went_in(day, units, run, random):
    readings = [each for unit in sorted(units) for each in thousandths(random, unit, "NDA", day, -99_999, 99_999)]
    transaction = NdaTransaction("PT_1", day, run, tuple(readings))
    file = InputFile.of_bytes("n.xml", render(NDA, nda_xml(transaction), "n.xml").content)
    assert read_nda_transaction(valid_root(NDA, file), "n.xml") == (transaction, [])


def test_a_meter_file_gives_figures_that_know_their_lines():
    reading = read(TEXT)
    rows = reading.figures.rows
    assert (reading.kind, reading.problems) == ("SEM-MDP meter message", ())
    assert list(zip(rows["unit"], rows["name"], rows["period"], rows["value"], strict=True)) == GOOD
    assert 'start="2025-01-15T01:00:00Z" value="10.250"' in TEXT.splitlines()[rows["line"][2] - 1]


def test_the_checksum_is_the_one_that_the_manual_describes():
    readings = (Reading("SU_1", "QM", first_period(DAY), -20.5), Reading("GU_1", "QM", first_period(DAY), 100.0))
    message = MeterMessage(Sender("MDP_1", "analyst"), DAY, datetime(2025, 1, 16, 9, tzinfo=UTC), readings)
    lines = (
        b"MDP_1\tanalyst\t\t\t2025-01-15\t2025-01-16T09:00:00Z\n"
        b"GU_1\tQM\t2025-01-15T00:00:00Z\t100\n"
        b"SU_1\tQM\t2025-01-15T00:00:00Z\t-20.5\n"
    )
    assert checksum_of(message) == hashlib.sha256(lines).hexdigest()


def test_a_changed_digit_fails_the_checksum_and_gives_no_figures():
    reading = read(TEXT.replace('"10.250"', '"10.251"'))
    (problem,) = reading.problems
    assert problem.rule == "meter-checksum"
    assert "<checksum>" in TEXT.splitlines()[problem.place.line - 1]
    assert reading.figures.empty


def test_no_digit_can_change_unnoticed():
    """Every digit of the header and trailer, and of the first reading of each series."""
    lines = TEXT.splitlines(keepends=True)
    tried = 0
    for number, line in enumerate(lines[2:], 2):
        if "<password>" in line or ("<reading " in line and "<reading " in lines[number - 1]):
            continue
        for digit in re.finditer(r"\d", line):
            altered = line[: digit.start()] + str((int(digit[0]) + 1) % 10) + line[digit.end() :]
            found = rules("".join([*lines[:number], altered, *lines[number + 1 :]]))
            assert {"meter-checksum", "meter-count", "schema"} & set(found), altered
            tried += 1
    assert tried > 100


def test_swapping_two_values_fails_the_checksum():
    swapped = TEXT.replace("10.250", "x").replace("10.375", "10.250").replace('"x"', '"10.375"')
    assert rules(swapped) == ["meter-checksum"]


def test_the_checksum_survives_reformatting():
    root = etree.fromstring(TEXT.encode(), etree.XMLParser(remove_blank_text=True))
    for series in root.iter("meter_data"):
        series[:] = list(reversed(series))
    root[1:3] = [root[2], root[1]]
    text = (
        etree.tostring(root, encoding="unicode")
        .replace('"', "'")
        .replace("-20.500", "-20.5")
        .replace(":00Z", ":00+00:00")
    )
    text = re.sub("(?<=<checksum>)[^<]*", lambda found: f"\r\n {found[0].upper()}\r\n", text)
    reading = read(text, "utf-16")
    assert (reading.problems, len(reading.figures.rows)) == ((), 144)


ZERO = message_text(changed(GOOD, 0, 0))
BROKEN = [
    ("meter-period-missing", message_text(GOOD[1:]), "00:30:00Z"),
    ("meter-period-repeated", message_text([*GOOD, GOOD[2]]), "01:00:00Z"),
    ("meter-outside-day", message_text([*GOOD, ("GU_1", "QM", first_period(DAY) + 48, 1)]), "2025-01-16T00:00"),
    ("niep-range", message_text(changed(GOOD, 100, 1.5)), "1.500"),
    ("niep-missing", message_text(GOOD[:96]), "-20.500"),
    ("meter-signed-zero", ZERO.replace('"0.000"', '"-0.000"'), "-0.000"),
    ("meter-plus-sign", TEXT.replace('"10.250"', '"+10.250"'), "+10.250"),
    ("meter-decimal-places", TEXT.replace('"10.250"', '"10.2500"'), "10.2500"),
    ("meter-count", TEXT.replace("<unit_count>2", "<unit_count>3"), "unit_count"),
    ("meter-count", TEXT.replace("<reading_count>144", "<reading_count>143"), "reading_count"),
    ("schema", TEXT.replace('"10.250"', '"10,250"'), "10,250"),
    ("schema", TEXT.replace("T01:00:00Z", "T01:10:00Z", 1), "01:10"),
    ("schema", TEXT.replace("T01:00:00Z", "T01:00:00", 1), "01:00"),
    ("schema", TEXT.replace("2025-01-15<", "0001-01-01<"), "0001"),
]


@pytest.mark.parametrize(("rule", "text", "on_line"), BROKEN, ids=[case[0] for case in BROKEN])
def test_each_rule_of_a_file_can_be_broken_alone(rule, text, on_line):
    (problem,) = read(text).problems
    assert problem.rule == rule
    assert on_line in text.splitlines()[problem.place.line - 1]
    assert problem.fix


def nda_text():
    readings = tuple(Reading("SU_1", "NDA", period, -1.5) for period in day_periods(DAY))
    return render(NDA, nda_xml(NdaTransaction("PT_1", DAY, "I4", readings)), "n.xml").content.decode()


def test_a_transaction_gives_figures_that_are_not_taken_for_a_statement():
    rows = read(nda_text()).figures.rows
    assert (len(rows), set(rows["name"]), set(rows["value"]), set(rows["run"])) == (48, {"NDA"}, {-1.5}, {""})


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        ('trading_period="3"', 'trading_period="1"', "nda-trading-period"),
        ('trading_day="2025-01-16"', 'trading_day="2025-01-15"', "nda-trading-period"),
        (">I4<", ">INIT<", "schema"),
        ("-1.500", "-1.5001", "meter-decimal-places"),
    ],
)
def test_each_rule_of_a_transaction_can_be_broken_alone(old, new, rule):
    assert rules(nda_text().replace(old, new, 1)) == [rule]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_masking_changes_nothing_but_the_password(encoding):
    text = TEXT.replace("analyst", "Seán")
    expected = text.replace("Tr0ub4dor&lt;&amp;&gt;zq", "********").encode(encoding)
    assert expected != text.encode(encoding)
    assert mask_password(text.encode(encoding)) == mask_password(expected) == expected
    assert without_password(io.BytesIO(text.encode(encoding))).read() == expected


@pytest.mark.parametrize(
    ("text", "masked"),
    [
        ("<m><x:PassWord k='1'>s3</x:PassWord ></m>", "<m><x:PassWord k='1'>********</x:PassWord ></m>"),
        ("<m><password><![CDATA[a</password>b]]></password></m>", "<m><password>********</password></m>"),
        ("<m><password>\na\n</password>\n</m>", "<m><password>********\n\n</password>\n</m>"),
        ("<m><password>a<b&c</password></m>", "<m><password>********</password></m>"),
        ("<m user='u' UserPassword='s\"3'/>", "<m user='u' UserPassword='********'/>"),
        ('<m><Pwd value="s3"/><a>1</a></m>', '<m><Pwd value="********"/><a>1</a></m>'),
        ("<m><password>cut sho", "<m><password>********"),
        ("<m><password/><password></password></m>", "<m><password/><password></password></m>"),
        ("name,password\n<password>s3</password>", "name,password\n<password>s3</password>"),
    ],
)
def test_masking_covers_other_layouts_and_broken_files(text, masked):
    assert mask_password(text.encode()).decode() == masked


def test_a_stream_with_no_password_is_not_copied():
    stream = io.BytesIO(b"<REPORT>1</REPORT>")
    assert without_password(stream) is stream
    assert stream.tell() == 0


def test_a_masked_copy_still_passes():
    assert rules(mask_password(TEXT.encode()).decode()) == []


@pytest.mark.parametrize(
    "text",
    [
        TEXT.replace("zq</password>", "zq" * 200 + "</password>").replace("<created>", "<created>x"),
        TEXT.replace("</password>", "</pasword>"),
        TEXT.replace("<password>", "<password><b>").replace(
            "</password>", "</b></password><password>Tr0ub4dor</password>"
        ),
        TEXT[: TEXT.index("zq<")],
    ],
)
def test_no_message_about_a_broken_file_quotes_its_password(text):
    problems = read(text).problems
    assert problems
    assert "Tr0ub4dor" not in repr(problems)
