"""Write the third-party notices of the frozen application: `notices.py FILE`, in the environment that is frozen."""

import platform
import re
import sys
import sysconfig
from collections.abc import Iterator
from importlib.metadata import Distribution, distribution
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

_LICENCE_FILE = re.compile(r"\.dist-info/.*(licen[cs]e|copying|notice)", re.IGNORECASE)
_QT = ("pyside6-essentials", "shiboken6")
_QT_NOTICE = """\
Qt and Qt for Python are copyright The Qt Company Ltd and other contributors, and are used unmodified under the
GNU Lesser General Public License, version 3. They are separate files in the folder _internal, which you may replace
with your own build. Their source is at https://download.qt.io/official_releases/."""


def libraries_of(name: str) -> dict[str, Distribution]:
    """All that a distribution needs on this platform, directly or not."""
    found: dict[str, Distribution] = {}
    waiting = [distribution(name)]
    while waiting:
        for requirement in map(Requirement, waiting.pop().requires or []):
            needed = canonicalize_name(requirement.name)
            if needed not in found and (not requirement.marker or requirement.marker.evaluate({"extra": ""})):
                found[needed] = distribution(needed)
                waiting.append(found[needed])
    return found


def licence_texts(library: Distribution) -> list[str]:
    if canonicalize_name(library.name) in _QT:
        # Qt's wheels carry no licence text. The LGPL is a set of additions to the GPL, so it takes both.
        texts = sorted(Path(__file__).with_name("qt_licence").iterdir(), reverse=True)
        return [_QT_NOTICE, *map(_text_of, texts)]
    files = [Path(file.locate()) for file in library.files or [] if _LICENCE_FILE.search(file.as_posix())]
    if not files:
        sys.exit(f"{library.name} comes with no licence text. Find it, and add it to the notices.")
    return [_text_of(file) for file in files]


def sections() -> Iterator[tuple[str, list[str]]]:
    folders = (sys.base_prefix, sysconfig.get_path("stdlib"))
    licences = [path for folder in folders if (path := Path(folder, "LICENSE.txt")).is_file()]
    pointer = "Under the Python Software Foundation License: https://docs.python.org/3/license.html"
    yield f"Python {platform.python_version()}", [_text_of(licences[0]) if licences else pointer]
    # PyInstaller's loader is part of the program.
    for _, library in sorted((libraries_of("semdesk") | {"pyinstaller": distribution("pyinstaller")}).items()):
        yield f"{library.name} {library.version}", licence_texts(library)


def notices() -> str:
    held = list(sections())
    parts = ["semdesk includes this software. The licences follow.", "\n".join(f"  {title}" for title, _ in held)]
    for title, texts in held:
        parts += [f"{'=' * 80}\n{title}\n{'=' * 80}", *texts]
    return "\n\n".join(parts) + "\n"


def _text_of(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip("\n")


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(notices(), encoding="utf-8")
