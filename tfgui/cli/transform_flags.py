"""The flags of a transform, made from the table of methods."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from tfgui.cli.flag_types import flag, number, numbers, positive, whole
from tfgui.cli.terminal import Terminal
from tfgui.errors import Refusal
from tfgui.interpret.analysis import DECOMPOSITIONS, find_decomposition
from tfgui.transforms.methods import Field
from tfgui.transforms.request import checked_band

if TYPE_CHECKING:
    from tfgui.survey import Domain


def window_fields() -> dict[str, Field]:
    return {field.name: field for method in DECOMPOSITIONS.values() for field in method.fields}


def _takers(name: str) -> str:
    return ", ".join(each.name for each in DECOMPOSITIONS.values() if name in (f.name for f in each.fields))


def add_transform_flags(parser: ArgumentParser, default: str | None = "sst", method_hint: str = "") -> None:
    group = parser.add_argument_group("transform")
    hint = method_hint or f"{', '.join(DECOMPOSITIONS)} (default: {default})"
    group.add_argument("--method", type=str.lower, default=default, metavar="NAME", help=hint)
    for name, field in window_fields().items():
        is_time = field.kind == "time"
        shown = f"{field.default * (1000 if is_time else 1):g}"
        group.add_argument(
            flag(name),
            type=whole if field.kind == "count" else number,
            metavar="MS" if is_time else "N",
            help=f"{field.hint} For {_takers(name)} (default: {shown})".replace("%", "%%"),
        )
    group.add_argument("--kpm", type=numbers, metavar="K,P,M", help="--k, --p and --m in one")
    group.add_argument(
        "--band",
        type=positive,
        metavar="HZ",
        help="half-width of a squeezed slice (default: 3/4 of the frequencies' spacing; 5 for one)",
    )


def given_window(arguments: Namespace, method: str, domain: "Domain", terminal: Terminal) -> dict[str, float]:
    """The window arguments on the command line, in Python's units."""
    chosen = find_decomposition(method)
    names = [field.name for field in chosen.fields]
    given = {name: value for name in window_fields() if (value := getattr(arguments, name)) is not None}
    if arguments.kpm:
        if len(arguments.kpm) != 3 or given.keys() & set("kpm"):
            raise Refusal("Give either --kpm with three numbers, such as 0.5,0.8,2, or --k, --p and --m.")
        given |= dict(zip("kpm", arguments.kpm, strict=True))
        if "k" in names and "p" not in names and given.pop("p") != 1:
            terminal.warn([f"The p of {method} is always 1, so that of --kpm is not used."])
    for name in given:
        if name not in names:
            used = "--kpm" if arguments.kpm and name in "kpm" else flag(name)
            raise Refusal(
                f"The method {method} has no {used}; it takes {', '.join(map(flag, names)) or 'none'}. "
                f"Leave it out, or choose --method from {_takers(name)}."
            )
    if arguments.band:
        checked_band(arguments.band, getattr(arguments, "freqs", None) or [0])
    if arguments.band and not chosen.banded:
        terminal.warn([f"The slices of {method} have no band, so --band is not used."])
    return {
        name: v / domain.z_scale if window_fields()[name].kind == "time" else v for name, v in given.items()
    }
