"""Comparing people's names as two parts of one system write them."""

import contextlib
import functools
import re
import unicodedata

_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "mac_roman", "cp932", "gbk")
_GROUP = (
    "team|group|groupe|groep|grupp[eo]?|grup[ao]?|equip[eo]|pair|группа|команда|组|組|班|グループ"
)


def plain(text: str) -> str:
    """Without differences of letter case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFC", text).split()).casefold()


@functools.lru_cache(maxsize=2**16)
def words(name: str) -> tuple[str, ...]:
    """The words of a name, without accents and punctuation, which file names often lose.

    >>> words("O'Neil-Müller, Zoë")
    ('oneil', 'muller', 'zoe')
    """
    bare = re.sub("[\u0300-\u036f'’`]", "", unicodedata.normalize("NFKD", name.casefold()))
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in bare)
    return tuple(unicodedata.normalize("NFC", kept).split())


def joined(name: str) -> str:
    return "".join(words(name))


def spellings(text: str) -> list[str]:
    """What a cell may say. There are several answers if the file is in an unknown code page."""
    if not re.search("[\udc80-\udcff]", text):
        return [text]
    found = []
    for page in _CODE_PAGES:
        with contextlib.suppress(UnicodeError):
            found.append(text.encode(errors="surrogateescape").decode(page))
    return found


def forms(name: str) -> set[str]:
    """A name without spaces, starting from each of its words: the family name may come first."""
    parts = words(name)
    return {"".join(parts[start:] + parts[:start]) for start in range(len(parts))}


def agree(one: str, other: str) -> bool:
    """Whether two names are the same, or one only adds words to the other.

    >>> agree("Ann Lee", "Lee, Ann Marie"), agree("Ann Lee", "Bob Lee")
    (True, False)
    """
    shorter, longer = sorted((set(words(one)), set(words(other))), key=len)
    return joined(one) in forms(other) or (shorter <= longer and is_name("".join(shorter)))


def is_name(text: str) -> bool:
    """An empty cell or a single Latin letter says nothing for or against a match."""
    letters = joined(text)
    return len(letters) > 1 or not letters.isascii()


def like_a_group(name: str) -> bool:
    """People's names hold no digits, and no word for a group."""
    return bool(re.search(rf"\d|^({_GROUP})|({_GROUP})$", joined(name)))


def is_word_for_a_group(name: str) -> bool:
    return bool(re.fullmatch(rf"\D*({_GROUP})", joined(name)))
