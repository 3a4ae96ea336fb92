"""Looks for common jobs, and those that users save."""

from tfgui.project.view import Frequency, Look, PaneName, View
from tfgui.versioned import Stored


class Preset(Stored):
    name: str
    hint: str = ""
    look: Look
    rgb: tuple[Frequency, Frequency, Frequency] | None = None  # None leaves those that suit the data
    pane: PaneName | None = None  # to bring to the front

    @classmethod
    def of(cls, name: str, view: View) -> "Preset":
        return cls(
            name=name, look=Look(**{key: getattr(view, key) for key in Look.model_fields}), rgb=view.rgb
        )

    def applied(self, view: View, nyquist: float) -> View:
        return view.but(**self._fields(view, nyquist))

    def is_applied(self, view: View, nyquist: float) -> bool:
        return self._fields(view, nyquist).items() <= vars(view).items()

    def _fields(self, view: View, nyquist: float) -> dict[str, object]:
        rgb = self.rgb if self.rgb and max(self.rgb) <= nyquist else view.rgb
        return vars(self.look) | {"rgb": rgb, "fmax": max(view.fmax, *rgb)}


PRESETS = (
    Preset(
        name="Channels",
        hint="A short wavelet and an RGB blend with its edges shaded: thick fill shows red, thin fill blue",
        look=Look(
            method="sst",
            window={"cycles": 0.7},
            map_shows="blend",
            edges=0.7,
            relief=0.3,
        ),
        pane="section",
    ),
    Preset(
        name="Thin beds",
        hint="Squeezed in time, so that close reflections stand apart on sections",
        look=Look(method="tsst", window={"cycles": 0.6}, section_shows="blend", map_shows="blend"),
        pane="section",
    ),
    Preset(
        name="Gas shadow",
        hint="Zones that have lost their high frequencies light up. Gas does that, and so do faults",
        look=Look(section_shows="shadow-zones", map_shows="shadow-zones"),
        pane="section",
    ),
    Preset(
        name="Ground roll",
        hint="Grey gathers and the ground-roll filter, with its cone estimated from the data",
        look=Look(method="sst", window={"cycles": 1.0}, seismic_colours="Grey", clip=90),
        pane="filter",
    ),
)
