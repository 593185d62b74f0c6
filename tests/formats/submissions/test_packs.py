import shutil
from pathlib import Path

import pytest
from lxml import etree

from semdesk_calc.problems import InputError
from semdesk_formats.submissions.kinds import load_pack
from support.submissions import AT, FLAT, SIMPLE, STANDING, checked, lines, rules_of, send, write

EXAMPLE = Path(__file__).parents[3] / "docs" / "examples" / "entsoe-pack"
SCHEDULE = "iec62325-451-2-schedule_v5_2.xsd"
RAMP = lines("start,06:00,0,0", "06:00,06:25,0,50", "06:25,end,50,50")


def xsd(body):
    return f'<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">\n{body}</xs:schema>'


def xslt(body, top=""):
    opening = '<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"'
    extension = 'xmlns:exsl="http://exslt.org/common" extension-element-prefixes="exsl"'
    return f'{opening} {extension}>\n{top}<xsl:template match="/">{body}</xsl:template></xsl:stylesheet>'


UNIT = xslt('<unit><xsl:value-of select="//@resource_name"/></unit>')


def small_pack(folder, stylesheet=UNIT, schema=None):
    write(folder / "pack" / "types", "unit.xsd", xsd('<xs:element name="unit" type="xs:string"/>'))
    write(folder / "pack", "main.xsd", schema or xsd('<xs:include schemaLocation="types/unit.xsd"/>'))
    write(folder / "pack", "to.xsl", stylesheet)
    return write(folder / "pack", "pack.toml", '[notification]\nxsd = "main.xsd"\nxslt = "to.xsl"').parent


@pytest.fixture
def entsoe(shared, tmp_path):
    pack = shutil.copytree(EXAMPLE, tmp_path / "pack")
    for path in (shared / "data" / "entsoe_xsd").iterdir():
        shutil.copyfile(path, pack / path.name)
    return pack


def test_a_notification_becomes_a_valid_entsoe_schedule(entsoe, tmp_path, cli):
    (built,) = send(tmp_path, RAMP, pack=entsoe)
    root = etree.parse(built).getroot()
    etree.XMLSchema(file=str(entsoe / SCHEDULE)).assertValid(root)
    points = [[child.text for child in point] for point in root.iter("{*}Point")]
    assert points == [["1", "0"], ["421", "0"], ["1", "0"], ["26", "50"], ["1", "50"], ["996", "50"]]
    assert cli("validate", built, "--pack", entsoe).code == 0

    text = built.read_text(encoding="utf-8").splitlines()
    line = next(number for number, content in enumerate(text, 1) if "<position>26<" in content)
    built.write_text("\n".join(text).replace("<position>26<", "<position>0<"), encoding="utf-8")
    ran = cli("validate", built, "--schema", entsoe / SCHEDULE)
    assert ran.code == 1
    assert f"line {line}: <position> is '0', which the schema does not allow. Give 1 or more." in ran.err


def test_output_that_breaks_the_packs_schema_is_refused_with_its_line_and_not_written(entsoe, tmp_path, cli):
    stylesheet = entsoe / "notification.xsl"
    stylesheet.write_text(stylesheet.read_text(encoding="utf-8").replace(">A14<", ">Q99<"), encoding="utf-8")
    tables = write(tmp_path, "lines.csv", RAMP), write(tmp_path, "standing.csv", STANDING)
    ran = cli("offer", "build", *tables, "--pack", entsoe, "--at", AT.isoformat(), "-o", tmp_path / "out")
    assert ran.code == 1
    assert "in the pack's layout, line 5: <type> is 'Q99'" in ran.err
    assert not (tmp_path / "out").exists()


def test_a_pack_writes_its_own_layout_and_says_so(tmp_path):
    result = checked(tmp_path, FLAT, pack=small_pack(tmp_path))
    assert result.documents[0].rendered.content.strip().endswith(b"<unit>GU_1</unit>")
    assert result.notices == ["Checked against the schema pack 'pack'."]


def test_a_kind_that_the_pack_lacks_keeps_our_layout_with_a_warning(tmp_path):
    result = checked(tmp_path, SIMPLE, pack=small_pack(tmp_path))
    assert rules_of(result) == ["pack-kind"]
    assert "not yet checked against the operator's" in result.notices[0]


def test_without_a_stylesheet_our_layout_is_held_to_the_packs_schema(tmp_path):
    pack = small_pack(tmp_path)
    write(pack, "pack.toml", '[notification]\nxsd = "main.xsd"')
    assert rules_of(checked(tmp_path, FLAT, pack=pack)) == ["schema"]


@pytest.mark.parametrize(
    "stylesheet",
    [
        xslt("<unit><xsl:value-of select=\"document('../private.xml')\"/></unit>"),
        xslt("<unit a=\"{document ('../private.xml')}\"/>"),
        xslt("<unit/>", top='<xsl:include href="../private.xml"/>'),
        xslt("<unit/>", top='<xsl:import href="../private.xml"/>'),
        xslt('<exsl:document href="written.xml"><unit/></exsl:document>'),
    ],
)
def test_a_stylesheet_that_reaches_for_a_file_is_refused(stylesheet, tmp_path):
    write(tmp_path, "private.xml", UNIT)
    with pytest.raises(InputError, match="line 2: The stylesheet reaches for another file"):
        load_pack(small_pack(tmp_path, stylesheet))


def test_a_running_stylesheet_cannot_write_a_file_by_another_processors_extension(tmp_path):
    target = (tmp_path / "written.xml").as_uri()
    opening = '<x:output xmlns:x="http://icl.com/saxon" xsl:extension-element-prefixes="x"'
    stylesheet = xslt(f'<unit>{opening} href="{target}"><unit/></x:output></unit>')
    stylesheet = stylesheet.replace('prefixes="exsl"', 'prefixes="x" xmlns:x="http://icl.com/saxon"')
    assert rules_of(checked(tmp_path, FLAT, pack=small_pack(tmp_path, stylesheet))) == ["pack-stylesheet"]
    assert not (tmp_path / "written.xml").exists()


@pytest.mark.parametrize("how", ["relative", "absolute", "uri"])
def test_an_import_from_outside_the_pack_is_refused(how, tmp_path):
    outside = write(tmp_path, "outside.xsd", xsd('<xs:element name="unit"/>'))
    location = {"relative": "../outside.xsd", "absolute": outside, "uri": outside.as_uri()}[how]
    with pytest.raises(InputError, match=r"main\.xsd, line 2: .* lies outside"):
        load_pack(small_pack(tmp_path, schema=xsd(f'<xs:include schemaLocation="{location}"/>')))


@pytest.mark.parametrize("name", ["main.xsd", "to.xsl"])
def test_a_dtd_in_a_pack_is_refused(name, tmp_path):
    pack = small_pack(tmp_path)
    write(pack, name, '<!DOCTYPE a [<!ENTITY e "x">]>' + (pack / name).read_text(encoding="utf-8"))
    with pytest.raises(InputError, match="DTD"):
        load_pack(pack)


@pytest.mark.parametrize(
    ("toml", "says"),
    [
        ("[offers]\nxsd = 'main.xsd'", "not a kind of message"),
        ("[offer]\nschema = 'main.xsd'", "not understood"),
        ("[offer]\nxsd = 'absent.xsd'", "Cannot read"),
        ("[offer]\nxsd = '../main.xsd'", "lies outside"),
        ("[offer]\nxsd = 'to.xsl'", "not a usable XML Schema"),
        ("[offer]\nxsd = 'main.xsd'\nxslt = 'main.xsd'", "not a usable XSLT"),
        ("[offer", "not a readable TOML"),
        ("", "names no schema"),
    ],
)
def test_a_broken_pack_says_what_is_wrong(toml, says, tmp_path):
    with pytest.raises(InputError, match=says):
        load_pack(write(small_pack(tmp_path), "pack.toml", toml))


@pytest.mark.parametrize("body", ['<xsl:message terminate="yes">No such unit</xsl:message>', ""])
def test_a_stylesheet_that_stops_or_writes_nothing_is_an_error(body, tmp_path):
    assert rules_of(checked(tmp_path, FLAT, pack=small_pack(tmp_path, xslt(body)))) == ["pack-stylesheet"]
