"""The schema pack that submissions are written for."""

from pathlib import Path

from semdesk.gui.kit import dialogs
from semdesk.gui.kit.text import label
from semdesk.gui.kit.widgets import button, column, row
from semdesk.gui.settings.section import Section
from semdesk_formats.submissions.packs import PACK_FILE


class PackSection(Section):
    def __init__(self, path: Path | None) -> None:
        super().__init__(
            "semdesk does not hold the operator's schemas, so it writes submissions in a layout of its own. A schema "
            f"pack is a folder with their XSDs, stylesheets that turn this layout into theirs, and a {PACK_FILE}."
        )
        self.value = path
        self.path = self.field("Schema pack", str(path or ""))
        self.path.setPlaceholderText("None: semdesk's own schemas")
        self.path.setClearButtonEnabled(True)
        chooser = row(label("Schema pack"), self.path, button("Choose…", self._choose))
        self.body.addLayout(column(chooser, "The pack is tried when you save. One that is broken is not kept.", None))

    def read(self) -> None:
        # Explorer's "Copy as path" adds the quotes.
        text = self.path.text().strip().strip('"')
        self.value = Path(text) if text else None

    def _choose(self) -> None:
        if folder := dialogs.choose_folder(self, "Choose the schema pack's folder"):
            self.path.setText(str(folder))
