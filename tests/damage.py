"""Random damage to a text file, for the tests that any input gives a result or a refusal."""

import re

ODD = [
    "",
    "nan",
    "1e999",
    "-1e30",
    "1e300",
    "0",
    "-0",
    "999",
    "-999.25",
    "9" * 30,
    "#N/A",
    "****",
    "x",
    "1,5",
]
ODD += ['"', "'", ",", ";", "\t", "~A", "~", "#", ":", ".", "(", "²", "é", "\0", "N45E", "MD", "1e-9", "-5"]


def damaged(text, chance):
    """The text with one to three cells replaced, or lines dropped, repeated, swapped or cut short."""
    for _ in range(chance.randint(1, 3)):
        lines = text.split("\n")
        at, other = (chance.randrange(len(lines)) for _ in range(2))
        way = chance.randrange(9)
        if way < 4:
            pieces = re.split(r"([\s,;]+)", lines[at])
            pieces[chance.randrange(len(pieces))] = chance.choice(ODD)
            lines[at] = "".join(pieces)
        elif way == 4:
            del lines[at]
        elif way == 5:
            lines.insert(other, lines[at])
        elif way == 6:
            lines[at], lines[other] = lines[other], lines[at]
        elif way == 7:
            lines[at] = lines[at][: chance.randint(0, len(lines[at]))]
        else:
            lines = lines[: at + 1]
        text = "\n".join(lines)
    return text
