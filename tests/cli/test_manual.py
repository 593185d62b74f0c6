from pathlib import Path

from typer.main import get_command

from semdesk.cli.app import build_app


def test_the_manual_has_a_row_for_every_command():
    manual = (Path(__file__).parents[2] / "docs" / "command-line.md").read_text(encoding="utf-8")
    table = manual.split("## Commands")[1].split("\n## ")[0]
    rows = [set(line.split("|")[1].replace("`", " ").split()) for line in table.splitlines() if line.startswith("|")]
    commands = [
        {name, part or name}
        for name, command in get_command(build_app()).commands.items()
        for part in getattr(command, "commands", [""])
    ]
    assert len(commands) > 20
    assert [command for command in commands if not any(command <= row for row in rows)] == []
