"""The 3200-byte text header, in EBCDIC or ASCII."""

import re
import unicodedata

TEXT_SIZE = 3200
_WIDTH = 80
_READABLE = re.compile(r"[A-Za-z0-9 ]")
# Petrel and most seismic programs put square brackets where code page 37 has these two signs.
_SIGNS, _BRACKETS = "Ý¨", "[]"
_REVISIONS = {1: "SEG Y REV1", 2: "SEG-Y_REV2.0"}


def readability(text: str) -> float:
    """The share of letters, digits and spaces."""
    return len(_READABLE.findall(text)) / max(len(text), 1)


def decode_text(raw: bytes) -> str:
    """Lines of 80 characters, in whichever encoding reads better."""
    ebcdic = raw.decode("cp037").translate(str.maketrans(_SIGNS, _BRACKETS))
    text = max(raw.decode("latin-1"), ebcdic, key=readability)
    cards = [text[start : start + _WIDTH] for start in range(0, len(text), _WIDTH)]
    if any("\n" in card[:-2] for card in cards):  # free text, not cards
        cards = text.split("\n")
    return "\n".join("".join(c if c.isprintable() else " " for c in card).rstrip() for card in cards).rstrip()


def encode_text(text: str, revision: int = 1) -> bytes:
    """Forty numbered EBCDIC cards. Long lines are wrapped, and what does not fit is left out."""
    room = _WIDTH - 4
    lines = [
        line[start : start + room]
        for line in unicodedata.normalize("NFC", text).splitlines()
        for start in range(0, len(line) or 1, room)
    ]
    lines = [*(lines + [""] * 38)[:38], _REVISIONS[revision], "END TEXTUAL HEADER"]
    cards = (f"C{number:2} {line}".ljust(_WIDTH) for number, line in enumerate(lines, 1))
    return (
        "".join(cards).translate(str.maketrans(_BRACKETS + _SIGNS, _SIGNS + "Y?")).encode("cp037", "replace")
    )
