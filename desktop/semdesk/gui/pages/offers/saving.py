"""Building the grids' files, and asking about edits that would otherwise be lost."""

from collections.abc import Callable, Sequence
from pathlib import Path

from semdesk.actions.offer_grids import save_grid
from semdesk.actions.offers import open_desk
from semdesk.gui.kit import dialogs
from semdesk.gui.kit.tasks import runner
from semdesk.gui.kit.text import counted, tip
from semdesk.gui.kit.widgets import button
from semdesk.gui.pages.offers.bench import TITLES, Bench
from semdesk.gui.pages.offers.editor import Editor
from semdesk.gui.pages.offers.sheet import with_heading
from semdesk_calc.problems import Problem, Progress, listed


def named(editors: Sequence[Editor]) -> str:
    return listed(f"the {TITLES[editor.kind].lower()}" for editor in editors)


class Saver:
    """`link` shows the folder that files go to, and changes it."""

    def __init__(self, bench: Bench, saved: Callable[[], object]) -> None:
        self._bench, self._page, self._saved = bench, bench.page, saved
        self._folder: Path | None = None
        """Asked for once in each workspace, so that the sample's files never land among real ones unseen."""
        self.link = button("Choose the folder for files…", self._choose_folder, link=True)
        self.has_saved = False

    def save(self, editors: Sequence[Editor]) -> None:
        """One after another, and technical data first: the others are checked against it."""
        if not editors or any(task.key == "save" for task in runner().of(self._page)):
            return
        *others, editor = editors
        editor.sheet.finish_typing()
        folder = self._folder or self._choose_folder()
        if folder is None:
            return
        grid, paths, now = editor.grid, self._page.session.paths, self._bench.now

        def build(_: Progress) -> list[Path]:
            # Opened anew, so that a file built a moment ago or by a script counts as sent.
            desk = open_desk(paths)
            return save_grid(desk, grid, now(), folder)

        def done(files: list[Path]) -> None:
            self.has_saved = True
            editor.mark_saved(grid)
            what = files[0].name if len(files) == 1 else counted(len(files), "file")
            self._page.session.say(f"Saved {what}, for you to upload.", files[0])
            self._saved()
            self.save(others)

        def refuse(problems: Sequence[Problem]) -> None:
            title = f"{named([editor]).capitalize()} was not saved"
            dialogs.show_problems(self._page, title, map(with_heading, problems))

        self._page.run("Saving", build, done, refuse, key="save", writes=True)

    def settle(self, edited: Sequence[Editor]) -> bool:
        """Have these saved or given up. False if the user would rather stay."""
        if not edited:
            return True
        question = f"Save {named(edited)}?"
        answer = dialogs.ask(self._page, question, "Your changes are lost if you don't.", "Save", "Don't save")
        if answer != "Save":
            return answer is not None
        self.save(edited)
        runner().wait_for(self._page)
        return not any(editor.sheet.dirty for editor in edited)

    def _choose_folder(self) -> Path | None:
        if folder := dialogs.choose_folder(self._page, "Choose the folder for the files to upload"):
            self._folder = folder
            self.link.setText(f"Folder for files: {folder.name or folder}".replace("&", "&&"))
            self.link.setToolTip(tip(f"{folder}\nClick to change it."))
        return folder
