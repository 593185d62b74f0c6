"""XML to read, with its markup coloured."""

import re

from PySide6.QtGui import QSyntaxHighlighter, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit

from semdesk.gui.kit.theme import colours, notifier

_PARTS: dict[re.Pattern[str], int | str] = {
    re.compile(r"</?[\w:.-]+|/?>"): "accent",
    re.compile(r"[\w:.-]+="): "muted",
    re.compile(r"<!--.*?-->|<\?.*?\?>"): "muted",
}
_MOST_LINES = 3_000
"""Laying out more would stall the window."""


class _Highlighter(QSyntaxHighlighter):
    def highlightBlock(self, text: str) -> None:
        for pattern, colour in _PARTS.items():
            for found in pattern.finditer(text[:2_000]):
                self.setFormat(found.start(), len(found[0]), colours().of(colour))


class XmlView(QPlainTextEdit):
    def __init__(self) -> None:
        super().__init__(readOnly=True)
        self.setProperty("role", "mono")
        self.setAccessibleName("XML")
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self._highlighter = _Highlighter(self.document())
        notifier().changed.connect(self._highlighter.rehighlight)

    def show_xml(self, text: str, otherwise: str = "") -> None:
        """It stays scrolled to where it was. `otherwise` says why there is no text."""
        lines, scrolled = text.splitlines(), self.verticalScrollBar().value()
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES - 10 : -10] = [f"<!-- {len(lines) - _MOST_LINES:,} lines are not shown here. -->"]
        self.setPlaceholderText(otherwise)
        if (shown := "\n".join(lines)) != self.toPlainText():
            self.setPlainText(shown)
            self.verticalScrollBar().setValue(scrolled)

    def go_to_line(self, line: int) -> None:
        if line <= _MOST_LINES - 10 and (block := self.document().findBlockByNumber(line - 1)).isValid():
            cursor = QTextCursor(block)
            cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock)
            cursor.movePosition(QTextCursor.MoveOperation.StartOfBlock, QTextCursor.MoveMode.KeepAnchor)
            self.setTextCursor(cursor)
            self.centerCursor()
