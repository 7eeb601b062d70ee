"""The files in a folder or a zip, listed within limits. Nothing is ever unpacked to disk."""

import contextlib
import functools
import io
import os
import unicodedata
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO

from rfedu.grading._errors import GradingError, Ungradable

MOST_FILES = 50_000
LARGEST_FILE_BYTES = 100 * 2**20
LARGEST_ZIP_CONTENT_BYTES = 20 * 2**30
DEEPEST_FOLDERS = 10
MOST_FILES_IN_A_STUDENTS_ZIP = 1000

_CLUTTER = {"__macosx", "__pycache__", "thumbs.db", "ehthumbs.db", "desktop.ini", "icon\r"}
_CLUTTER |= {"$recycle.bin", "system volume information"}
_RECORDS = ("timestamp.txt", "submission_secret.txt")


@dataclass(frozen=True)
class Entry:
    """A file by its path inside the source. `read` raises Ungradable if it cannot be had."""

    parts: tuple[str, ...]
    size: int
    read: Callable[[], bytes]

    @property
    def name(self) -> str:
        return self.parts[-1]

    @property
    def is_work(self) -> bool:
        """Whether the name is a notebook's, or that of a zip, which may hold one."""
        return ".ipynb" in self.name.lower() or self.name.lower().endswith(".zip")


def refused(parts: tuple[str, ...], why: str) -> Entry:
    def read() -> bytes:
        raise Ungradable(why)

    return Entry(_composed(parts), 0, read)


def in_file(path: Path) -> Entry:
    return _entry((path.name,), path.stat().st_size, functools.partial(_open, path))


def in_folder(root: Path, skip: Path) -> list[Entry]:
    entries: list[Entry] = []
    for here, folders, names in os.walk(root):
        folder = Path(here)
        inside = folder.relative_to(root).parts
        folders[:] = sorted(f for f in folders if _wanted(f) and (folder / f).resolve() != skip)
        links = [name for name in folders if (folder / name).is_symlink()]
        names = sorted([*filter(_wanted, names), *links])
        if len(inside) == 1 and not names and not folders:
            entries.append(refused((*inside, "(nothing)"), "the folder is empty"))
        if len(inside) >= DEEPEST_FOLDERS and folders:
            entries.append(refused((*inside, "..."), f"folders nest over {DEEPEST_FOLDERS} deep"))
            folders.clear()
        for name in names:
            path, parts = folder / name, (*inside, name)
            if not (path.is_file() and path.resolve().is_relative_to(root.resolve())):
                entries.append(refused(parts, f"{name} is a link or a device, not a file"))
            else:
                opener = functools.partial(_open, path)
                entries.append(_entry(parts, path.stat().st_size, opener))
        if len(entries) > MOST_FILES:
            raise GradingError(f"{root} holds more than {MOST_FILES:,} files")
    return entries


@contextlib.contextmanager
def in_zip(path: Path) -> Iterator[list[Entry]]:
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise GradingError(f"{path} is not a readable zip ({error}). Download it again.") from None
    with archive:
        if len(archive.infolist()) > MOST_FILES:
            raise GradingError(f"{path} holds more than {MOST_FILES:,} files")
        if sum(info.file_size for info in archive.infolist()) > LARGEST_ZIP_CONTENT_BYTES:
            raise GradingError(f"{path} unpacks to more than {LARGEST_ZIP_CONTENT_BYTES >> 30} GB")
        yield _members(archive)


def with_zips_opened(entries: Sequence[Entry]) -> tuple[Entry, ...]:
    """Put each zip's files in its place, or under its name if they would hide other files.

    Zips within them stay closed. nbgrader's records are left out.
    """
    files = [entry for entry in entries if not entry.name.lower().endswith(".zip")]
    for archive in (entry for entry in entries if entry.name.lower().endswith(".zip")):
        try:
            members = in_students_zip(archive)
        except Ungradable as problem:
            files.append(refused(archive.parts, str(problem)))
            continue
        place = archive.parts[:-1]
        taken = {
            e.parts[len(place)].casefold() for e in files if e.parts[:-1][: len(place)] == place
        }
        if any(member.parts[0].casefold() in taken for member in members):
            place = archive.parts
        files += [replace(member, parts=place + member.parts) for member in members]
    return tuple(entry for entry in files if entry.name not in _RECORDS)


def in_students_zip(entry: Entry) -> list[Entry]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(entry.read()))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise Ungradable(f"{entry.name} is not a readable zip") from None
    if len(archive.infolist()) > MOST_FILES_IN_A_STUDENTS_ZIP:
        raise Ungradable(f"{entry.name} holds more than {MOST_FILES_IN_A_STUDENTS_ZIP:,} files")
    if sum(info.file_size for info in archive.infolist()) > 2 * LARGEST_FILE_BYTES:
        raise Ungradable(f"{entry.name} unpacks to more than {LARGEST_FILE_BYTES >> 19} MB")
    return _members(archive)


def _members(archive: zipfile.ZipFile) -> list[Entry]:
    entries = []
    for info in archive.infolist():
        name = _decoded_name(info).replace("\\", "/")
        parts = tuple(part for part in name.split("/") if part not in ("", ".", ".."))
        if name.endswith("/") or not parts or not all(map(_wanted, parts)):
            continue
        if ".." in name.split("/") or name.startswith("/") or name[1:3] == ":/":
            entries.append(refused(parts, f"the zip entry {name!r} points outside its folder"))
        elif len(parts) > DEEPEST_FOLDERS + 1:
            entries.append(refused(parts, f"folders nest over {DEEPEST_FOLDERS} deep"))
        else:
            entries.append(_entry(parts, info.file_size, functools.partial(archive.open, info)))
    return entries


def _decoded_name(info: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 names without setting the flag that says so."""
    if not info.flag_bits & 0x800:
        with contextlib.suppress(UnicodeError):
            return info.filename.encode("cp437").decode("utf-8")
    return info.filename


def _entry(parts: tuple[str, ...], size: int, opener: Callable[[], IO[bytes]]) -> Entry:
    if size > LARGEST_FILE_BYTES:
        return refused(parts, f"{parts[-1]} is larger than {LARGEST_FILE_BYTES >> 20} MB")

    def read() -> bytes:
        try:
            with opener() as file:
                return file.read(size + 1)
        except Exception as error:  # each compression method has errors of its own
            cause = "it needs a password" if "encrypted" in str(error) else error
            raise Ungradable(f"{parts[-1]} cannot be read: {cause}") from None

    return Entry(_composed(parts), size, read)


def _composed(parts: tuple[str, ...]) -> tuple[str, ...]:
    """macOS stores a letter and its accent apart."""
    return tuple(unicodedata.normalize("NFC", part) for part in parts)


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _wanted(name: str) -> bool:
    hidden = name.startswith(".") and (name.startswith("._") or not name.endswith(".ipynb"))
    beside = name.startswith("~$") or name.endswith("Zone.Identifier")
    return not hidden and not beside and name.lower() not in _CLUTTER
