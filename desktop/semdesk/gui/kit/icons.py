"""Line icons, drawn in any colour at any resolution."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from semdesk.gui.kit.theme import ART

_RING = "M12 3a9 9 0 1 0 0 18a9 9 0 1 0 0-18"
_PATHS = {
    "welcome": "M4 11l8-7 8 7M6 10v10h12V10",
    "overview": "M4 4h7v9H4zM14 4h6v5h-6zM14 12h6v8h-6zM4 16h7v4H4z",
    "data": "M3 6h6l2 3h10v10H3z",
    "settlement": "M12 4v16M8 20h8M5 7h14M5 7l-3 7h6zM19 7l-3 7h6z",
    "resettlement": "M4 12a8 8 0 1 0 3-6.2M6.5 2v4.2h4.2M12 8v4.5l3 2",
    "offers": "M3 19h6v-6h6V6h6",
    "meter": "M5 19a9 9 0 1 1 14 0zM12 15l4-6",
    "trials": "M9 3h6M10 3v6l-5.5 11h15L14 9V3M7.5 15h9",
    "settings": "M4 7h9M17 7h3M4 17h3M11 17h9M15 4v6M9 14v6",
    "drop": "M12 4v11M8 11l4 4 4-4M4 15v5h16v-5",
    "error": f"{_RING}M9 9l6 6M15 9l-6 6",
    "warning": "M12 4l9.5 16h-19zM12 10v4M12 17v.1",
    "note": f"{_RING}M12 11v5M12 8v.1",
    "done": f"{_RING}M8 12l3 3 5-6",
    "to_do": _RING,
}
_PIXELS = 96


def icon(name: str, colour: str) -> QIcon:
    stroke = f'fill="none" stroke="{colour}" stroke-width="1.8" stroke-linecap="round" stroke-linejoin="round"'
    drawing = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path d="{_PATHS[name]}" {stroke}/></svg>'
    return _rendered(drawing.encode())


def application_icon() -> QIcon:
    return _rendered((ART / "semdesk.svg").read_bytes())


def _rendered(drawing: bytes) -> QIcon:
    pixmap = QPixmap(_PIXELS, _PIXELS)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(drawing)).render(painter)
    return QIcon(pixmap)
