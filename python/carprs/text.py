"""Text as people save it. This is the one place that turns bytes into characters and numbers."""

import codecs
import re
from pathlib import Path

from carprs.errors import InputError, quoted

# UTF-32 goes first, because its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WHOLE = re.compile(r"[+-]?[0-9]{1,30}")
_DECIMAL = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,3})?")
_PERHAPS_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")


def decode(data: bytes, path: Path) -> str:
    """The text of a file in UTF-8, UTF-16 or UTF-32, or else in the Western Windows code page."""
    try:
        text = data.decode(_wide_encoding(data) or "utf-8")
    except UnicodeDecodeError:
        text = data.decode(_wide_encoding(data) or "cp1252", errors="replace")
    # DOS programs end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{path} is not a text file. If it is compressed, unpack it first.")
    return text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    if start[1::2].count(0) > len(start) // 4:
        return "utf-16-le"
    return "utf-16-be" if start[::2].count(0) > len(start) // 4 else None


def number(word: str, what: str, place: str) -> float:
    """The number that `word` spells, with a decimal point or a decimal comma."""
    word = word.replace("\N{MINUS SIGN}", "-")
    if _WHOLE.fullmatch(word):
        return int(word)
    if _PERHAPS_THOUSANDS.fullmatch(word):
        raise InputError(
            f"{place}: the {what} {quoted(word)} is ambiguous. "
            f"Write {word.replace(',', '')} or {word.replace(',', '.')}."
        )
    if not _DECIMAL.fullmatch(word):
        raise InputError(f"{place}: the {what} {quoted(word)} is not a number. Give a number.")
    value = float(word.replace(",", "."))
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def whole_number(word: str, what: str, place: str) -> int:
    value = number(word, what, place)
    if not isinstance(value, int):
        raise InputError(f"{place}: the {what} {quoted(word)} is not whole. Give a whole number.")
    return value
