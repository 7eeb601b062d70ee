"""The pictures that go with a notebook: pasted into a cell, or handed in as files beside it."""

import base64
import re
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import unquote

from nbformat import NotebookNode

LARGEST_SHOWN_BYTES = 8 * 2**20
#: An SVG file can hold a script, so no page shows one.
_SIGNATURES = {b"\x89PNG\r\n": "png", b"\xff\xd8\xff": "jpeg", b"GIF8": "gif", b"RIFF": "webp"}
_ENDINGS = re.compile(
    r".*\.(png|jpe?g|gif|webp|pdf|hei[cf]|svg|tiff?|bmp|docx?|odt)", re.IGNORECASE
)
_REFERENCE = re.compile(
    r"""!\[[^\]]*\]\(\s*<?([^)>"]+?)>?(?:\s+"[^"]*")?\s*\)|<img\s[^>]*?src=["']([^"']+)["']"""
)


def is_picture(name: str) -> bool:
    """Whether a file could hold a handwritten answer."""
    return bool(_ENDINGS.fullmatch(name))


def references(markdown: str) -> list[str]:
    """The addresses of the pictures that a text shows."""
    return list(dict.fromkeys(first or second for first, second in _REFERENCE.findall(markdown)))


def data_address(content: bytes) -> str | None:
    """A picture as an address that holds the picture itself."""
    kind = next((kind for start, kind in _SIGNATURES.items() if content.startswith(start)), None)
    if kind is None or len(content) > LARGEST_SHOWN_BYTES:
        return None
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def shown_in(cell: NotebookNode, folder: Path) -> dict[str, str | None]:
    """Each picture of a cell with its data address, or None if it cannot be shown."""
    attached: Mapping[str, Mapping[str, str]] = cell.get("attachments", {})
    found: dict[str, str | None] = {}
    for reference in references(cell.source)[:20]:
        name, found[reference] = unquote(reference), None
        try:
            if bundle := attached.get(name.removeprefix("attachment:")):
                found[reference] = data_address(base64.b64decode(next(iter(bundle.values()))))
            elif (path := (folder / name).resolve()).is_relative_to(folder.resolve()):
                found[reference] = data_address(path.read_bytes())
        except (OSError, ValueError):  # it was not handed in, or it is damaged
            continue
    return found
