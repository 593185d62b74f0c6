"""The rulebook and the schema pack: as named, else as the workspace remembers them."""

from collections.abc import Mapping
from pathlib import Path

from semdesk_calc.problems import Place
from semdesk_calc.submissions.rulebooks import RULEBOOKS, SEM, Rulebook, rulebook_named, setting_text
from semdesk_formats.submissions.kinds import load_pack
from semdesk_formats.submissions.packs import Pack, read_toml
from semdesk_formats.workspace import Workspace

_SECTION = "submissions"


def chosen_rulebook(workspace: Workspace | None, choice: str | None = None) -> Rulebook:
    """`choice` is a rulebook's name, or a TOML file of settings in which `base` names one."""
    kept = workspace.section(_SECTION) if workspace else {}
    name = choice or kept.get("rulebook", SEM.name)
    if name.lower() not in RULEBOOKS and (Path(name).suffix or Path(name).is_file()):
        settings = read_toml(Path(name))
        return rulebook_named(str(settings.pop("base", SEM.name)), settings, Place(name))
    return rulebook_named(name, kept.get(name.lower()))


def save_rulebook(workspace: Workspace, name: str, settings: Mapping[str, object] | None = None) -> Rulebook:
    """Make a rulebook the workspace's own. `settings`, if given, replace those kept for it."""
    rulebook, usual = rulebook_named(name, settings), rulebook_named(name)
    with workspace.editing(_SECTION) as kept:
        kept["rulebook"] = rulebook.name
        if settings is not None:
            changed = [key for key in settings if getattr(rulebook, key) != getattr(usual, key)]
            kept[rulebook.name] = {key: setting_text(rulebook, key) for key in changed}
    return chosen_rulebook(workspace)


def pack_path(workspace: Workspace | None) -> Path | None:
    kept = workspace.get(_SECTION, "pack") if workspace else None
    return Path(kept) if kept else None


def chosen_pack(workspace: Workspace | None, path: Path | None = None) -> Pack | None:
    path = path or pack_path(workspace)
    return load_pack(path) if path else None


def save_pack(workspace: Workspace, path: Path | None) -> None:
    """The pack is loaded first, so that a broken one is never remembered. None goes back to semdesk's schemas."""
    workspace.put(_SECTION, "pack", path and str(load_pack(path).file))
