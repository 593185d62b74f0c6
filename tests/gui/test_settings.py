from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from semdesk.actions.offer_settings import pack_path
from semdesk.actions.settings import Settings, load_settings
from semdesk.gui.kit.theme import DARK, colours
from semdesk.gui.preferences import user_preferences
from semdesk_formats.workspace import Workspace
from support.gui import cell_texts, click, click_tab, find_button, open_paths, press, type_into


@pytest.fixture
def workspace(window, tmp_path):
    workspace = Workspace.create(tmp_path / "desk")
    open_paths(window, workspace.path)
    return workspace


@pytest.fixture
def in_settings(window, answers):
    def drive(steps):
        answers.dialogs.append(steps)
        click(window.side_bar, "Settings")
        assert not answers.dialogs

    return drive


def retype(field, text):
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    QTest.keyClicks(field, text)


def test_settlement_settings_are_kept_in_the_workspace_and_shown_again(workspace, in_settings, qtmodeltester):
    def edit(dialog):
        retype(dialog.tolerances.fields["money"], "1.500")
        dates = click_tab(dialog, "Rule dates").fields
        retype(dates["mod_34_18"], "")
        retype(dates["mod_09_22"], "02/10/2022")
        grid = click_tab(dialog, "Holidays").grid
        type_into(grid, 0, 0, "2023-02-07")
        type_into(grid, 1, 0, "2023-12-25")
        assert [row[1] for row in cell_texts(grid)[:2]] == [
            "Tue 7 Feb 2023",
            "Mon 25 Dec 2023, which is no working day anyway",
        ]
        qtmodeltester.check(grid.model())
        click(dialog, "Save")

    def restore(dialog):
        assert [field.text() for field in dialog.tolerances.fields.values()] == ["1.5", "0.001", "0.0001", "0.000001"]
        click(dialog, "Use the usual values")
        click(click_tab(dialog, "Rule dates"), "Use the usual dates")
        click(dialog, "Save")

    in_settings(edit)
    kept, holidays = load_settings(workspace), frozenset({date(2023, 2, 7), date(2023, 12, 25)})
    assert (kept.tolerances.money, kept.holidays) == (1.5, holidays)
    assert kept.rule_dates == {"mod_34_18": None, "mod_09_22": date(2022, 10, 2)}
    in_settings(restore)
    assert load_settings(workspace) == Settings(holidays=holidays)


def test_a_bad_value_is_named_and_leaving_asks_first(workspace, in_settings, answers):
    def edit(dialog):
        retype(dialog.tolerances.fields["price"], "-1")
        click_tab(dialog, "Holidays")
        assert dialog.fault.text() == "Prices and tariffs, in €/MWh: Give a number that is zero or more."
        assert not find_button(dialog, "Save").isEnabled()
        answers.buttons += ["Cancel", "Leave"]
        press(dialog, Qt.Key.Key_Escape, Qt.KeyboardModifier.NoModifier)
        assert dialog.isVisible()
        click(dialog, "Cancel")
        assert not dialog.isVisible()

    in_settings(edit)
    assert load_settings(workspace) == Settings()


def test_a_broken_pack_saves_nothing_and_the_edits_stay(workspace, in_settings, answers, tmp_path):
    pack = tmp_path / "pack"
    pack.mkdir()

    def edit(dialog):
        retype(dialog.tolerances.fields["money"], "2")
        answers.files.append(pack)
        click(click_tab(dialog, "Schema pack"), "Choose")
        click(dialog, "Save")
        assert (dialog.isVisible(), "pack.toml" in str(answers.problems[0])) == (True, True)
        assert load_settings(workspace) == Settings()
        (pack / "any.xsd").write_text('<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="a"/></schema>')
        (pack / "pack.toml").write_text('name = "Ours"\n[offer]\nxsd = "any.xsd"\n')
        click(dialog, "Save")
        assert answers.problems[1:] == []

    in_settings(edit)
    assert (pack_path(workspace), load_settings(workspace).tolerances.money) == (pack / "pack.toml", 2)


def test_with_no_workspace_only_the_theme_can_be_chosen(in_settings):
    def edit(dialog):
        assert dialog.tabs.tabText(dialog.tabs.currentIndex()) == "Appearance"
        assert not dialog.tolerances.isEnabled()
        QTest.keyClick(dialog.theme, "d")
        click(dialog, "Save")

    in_settings(edit)
    assert (colours(), user_preferences().value("theme")) == (DARK, "dark")
