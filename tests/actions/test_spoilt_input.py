"""Spoilt submissions, meter messages, trial tables and packs give a result or problems, and names steer no path."""

import shutil
from contextlib import suppress
from random import Random

import pytest

from semdesk.actions.trials.auction import try_auction
from semdesk.actions.validating import validate_files
from semdesk_calc.problems import InputError, errors_in
from semdesk_formats.atomic import safe_file_name
from semdesk_formats.reader import DEFAULT_OPTIONS
from semdesk_formats.reading import read_paths
from semdesk_formats.submissions.inputs import read_inputs
from semdesk_formats.submissions.kinds import load_pack
from semdesk_formats.trials.dispatch_tables import read_system
from semdesk_formats.trials.finding import find_dispatch
from support import submissions
from support.scrambling import scrambled

ROUNDS = 15


def read_as_tables(file):
    return errors_in(read_inputs([file]).problems)


def read_and_validate(file):
    with suppress(InputError):
        validate_files([file])
    return errors_in(read_paths([file]).problems)


def auction(file):
    return try_auction([file.parent]).problems


def dispatch(file):
    found = find_dispatch([file.parent], DEFAULT_OPTIONS)
    read_system(found.tables, found.problems)
    return found.problems


PARSERS = {
    **{f"offers/{name}.csv": read_as_tables for name in ("offers", "notifications", "availability")},
    **dict.fromkeys(("offers/sent/offer_*", "offers/sent/standing-offer_*", "meter/*.xml"), read_and_validate),
    **{f"trials/auction/{name}.csv": auction for name in ("services", "bids", "requirements", "availability")},
    **{f"trials/dispatch/{name}.csv": dispatch for name in ("units", "lines", "reserves", "demand", "offers")},
}


def spoil_and_read(original, parse, folder):
    """Only `InputError` may be raised, and never for the clean file."""
    file = shutil.copytree(original.parent, folder / "in") / original.name
    assert not parse(file)
    random, refused = Random(original.name), 0
    for _ in range(ROUNDS):
        file.write_bytes(scrambled(original.read_bytes(), random))
        try:
            refused += bool(parse(file))
        except InputError:
            refused += 1
    assert refused


@pytest.mark.parametrize("pattern", PARSERS)
def test_a_spoilt_file_of_the_sample(pattern, demo_folder, tmp_path):
    spoil_and_read(min(demo_folder.glob(pattern)), PARSERS[pattern], tmp_path)


def test_a_spoilt_pack(tmp_path):
    folder = tmp_path / "pack"
    folder.mkdir()
    (folder / "pack.toml").write_text('name = "Ours"\n[offer]\nxsd = "main.xsd"\n', encoding="utf-8")
    (folder / "main.xsd").write_text('<schema xmlns="http://www.w3.org/2001/XMLSchema"/>', encoding="utf-8")
    spoil_and_read(folder / "pack.toml", lambda file: not load_pack(file), tmp_path)


@pytest.mark.parametrize("name", ["../../x", "..\\x", "/etc/x", "C:x", "..", "con.xml", "x:stream"])
def test_a_name_becomes_one_plain_part_of_a_path(name):
    safe = safe_file_name(name)
    assert not set(safe) & set("/\\:") and not safe.startswith(".") and not safe.lower().startswith("con")


def test_a_units_name_cannot_steer_a_built_file(cli, tmp_path):
    inputs = [
        submissions.write(tmp_path, name, text.replace("GU_1", "../../GU_1"))
        for name, text in (("standing.csv", submissions.STANDING), ("offers.csv", submissions.SIMPLE))
    ]
    outbox = tmp_path / "a" / "b" / "outbox"
    ran = cli("offer", "build", *inputs, "--at", submissions.AT.isoformat(), "-o", outbox)
    written = {file.parent for file in tmp_path.rglob("*") if file.is_file() and file not in inputs}
    assert written == ({outbox} if ran.code == 0 else set())
    assert ran.code == 0 or "../../GU_1" in ran.err + ran.out
