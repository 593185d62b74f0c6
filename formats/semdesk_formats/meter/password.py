"""Hiding the password of a meter message.

This works on the text and not on a parsed tree. So it also covers a file that is cut short or in somebody else's
layout, and it can run before the parser, whose own messages quote what they stumble on.
"""

import codecs
import io
import re
from typing import IO

MASK = "********"

_HEAD_BYTES = 1 << 16
_NAME = r"(?:[\w.-]{1,40}:)?[\w.-]{0,40}?(?:password|passwd|pwd)[\w.-]{0,40}"
_ELEMENT = re.compile(
    rf"(?P<open><(?P<name>{_NAME})(?:\s[^<>]*)?(?<!/)>)(?P<secret>(?:<!\[CDATA\[.*?\]\]>|.)*?)(?=</(?P=name)\s*>|\Z)",
    re.IGNORECASE | re.DOTALL,
)
_ATTRIBUTE = re.compile(
    rf"""(?P<open>(?:\s{_NAME}|<{_NAME}\s+value)\s*=\s*(?P<quote>["']))(?P<secret>.*?)(?=(?P=quote)[\s/>]|\Z)""",
    re.IGNORECASE | re.DOTALL,
)
_MENTIONS = ("password", "passwd", "pwd", "sem_mdp")
_WIDE_STARTS = {
    **{codecs.BOM_UTF32_LE: "utf-32-le", codecs.BOM_UTF32_BE: "utf-32-be"},
    **{b"<\0\0\0": "utf-32-le", b"\0\0\0<": "utf-32-be"},
    **{codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be", b"<\0": "utf-16-le", b"\0<": "utf-16-be"},
}


def mask_password(content: bytes) -> bytes:
    """XML with each password replaced by `MASK`. All else stays as it is, on the same line and in the same encoding."""
    if not _may_hold_password(content[:_HEAD_BYTES]):
        return content
    encoding = _encoding(content)
    text = content.decode(encoding, "replace")
    masked = _ATTRIBUTE.sub(_hide, _ELEMENT.sub(_hide, text))
    return content if masked == text else masked.encode(encoding)


def without_password(stream: IO[bytes]) -> IO[bytes]:
    """`mask_password` for a seekable stream. One that holds no password comes back itself, rewound and not copied."""
    head = stream.read(_HEAD_BYTES)
    stream.seek(0)
    return io.BytesIO(mask_password(stream.read())) if _may_hold_password(head) else stream


def _may_hold_password(head: bytes) -> bool:
    text = head.removeprefix(codecs.BOM_UTF8).decode(_encoding(head), "replace").casefold()
    return text.lstrip("\ufeff \t\r\n").startswith("<") and any(word in text for word in _MENTIONS)


def _encoding(content: bytes) -> str:
    """Latin-1 stands for every encoding that extends ASCII, since it gives each byte back unchanged."""
    return next((name for start, name in _WIDE_STARTS.items() if content.startswith(start)), "latin-1")


def _hide(match: re.Match[str]) -> str:
    secret = match["secret"]
    if not secret.strip():
        return match[0]
    return match["open"] + MASK + "".join(re.findall(r"\r?\n", secret))
