"""The scenarios that a workspace keeps."""

from collections.abc import Iterable
from dataclasses import asdict

from semdesk_calc.engine.versions import Versions
from semdesk_calc.forecast.scenarios import Adjustment, How, Scenario
from semdesk_calc.problems import InputError, listed
from semdesk_formats.workspace import Workspace

_SECTION = "scenarios"


def load_scenarios(workspace: Workspace | None) -> list[Scenario]:
    """In the order of their names."""
    kept = workspace.section(_SECTION) if workspace else {}
    return [
        Scenario(
            name,
            tuple(parts["on"]),
            tuple(parts["off"]),
            tuple(Adjustment(one["name"], How(one["how"]), one["value"], one["unit"]) for one in parts["adjustments"]),
        )
        for name, parts in sorted(kept.items(), key=lambda item: item[0].casefold())
    ]


def scenario_named(workspace: Workspace | None, name: str) -> Scenario:
    saved = load_scenarios(workspace)
    for scenario in saved:
        if scenario.name.casefold() == name.strip().casefold():
            return scenario
    fix = f"The saved ones are {listed(one.name for one in saved)}." if saved else "Save one in a workspace first."
    raise InputError.of(f"There is no scenario '{name}'.", fix=fix)


def save_scenario(workspace: Workspace, scenario: Scenario) -> None:
    """It replaces one of the same name, in any letter case."""
    name = scenario.name.strip()
    if not name:
        raise InputError.of("The scenario has no name.", fix="Give it one.")
    with workspace.editing(_SECTION) as kept:
        for same in [key for key in kept if key.casefold() == name.casefold()]:
            del kept[same]
        kept[name] = {"on": scenario.on, "off": scenario.off, "adjustments": list(map(asdict, scenario.adjustments))}


def delete_scenario(workspace: Workspace, name: str) -> None:
    workspace.delete(_SECTION, scenario_named(workspace, name).name)


def scenario_from(
    workspace: Workspace | None,
    saved: str | None = None,
    on: Iterable[str] = (),
    off: Iterable[str] = (),
    shifts: Iterable[str] = (),
    values: Iterable[str] = (),
    *,
    name: str | None = None,
) -> Scenario:
    """A saved scenario, or none, with what the user typed on top. Values are set before any shift."""
    base = scenario_named(workspace, saved) if saved else Scenario()
    forced = Versions().forcing(base.on, base.off).forcing(on, off).forced
    typed = [
        Adjustment.typed(text, shift=shift) for texts, shift in ((values, False), (shifts, True)) for text in texts
    ]
    turned_on, turned_off = (tuple(mod for mod in forced if forced[mod] is state) for state in (True, False))
    return Scenario(base.name if name is None else name, turned_on, turned_off, (*base.adjustments, *typed))
