"""The transform panel: presets, method and window, frequencies, display. Every change acts at once."""

from functools import partial

from PySide6.QtWidgets import QFormLayout

from tfgui.gui.core.actions import no_survey
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, choice, enabled_when, number, row, slider, switch, to_view
from tfgui.gui.core.sidebar import Sidebar
from tfgui.gui.core.state import State
from tfgui.gui.features.transform.channel_histograms import ChannelHistograms
from tfgui.gui.features.transform.frequency_fields import Frequencies
from tfgui.gui.features.transform.method_fields import MethodFields
from tfgui.gui.features.transform.preset_bar import PresetBar
from tfgui.gui.features.transform.surface_fields import SurfaceFields
from tfgui.project.view import SEISMIC_COLOURS, SPECTRAL_COLOURS

_MIXES = {"rgb": "RGB, on black", "cmy": "CMY, on white"}
_SCALINGS = {False: "Each channel", True: "Shared"}


class TransformSidebar(Sidebar):
    def __init__(self, app: App) -> None:
        super().__init__()
        self.presets = PresetBar(app)
        self.add(self.presets)
        self.method = MethodFields(app, self.group("Method"))
        self.frequencies = Frequencies(app, self.group("Frequencies"))
        rows = self.group("Blend")
        self.histograms = ChannelHistograms(app)
        rows.addRow(self.histograms)
        saturation, limits = to_view(app.state, "saturation"), (0.0, 3, 0.05)
        hint = "Below 1 calms the colours of a squeezed method; above 1 deepens those of a short window"
        self.saturation = number(saturation, limits, hint)
        rows.addRow("Saturation", row(slider(saturation, limits, hint), self.saturation))
        hint = "Scale each channel of a blend to its own range, or all three to one"
        self.scaling = choice(to_view(app.state, "shared_scale"), _SCALINGS, hint)
        rows.addRow("Scaling", self.scaling)
        rows = self.group("Cleaning")
        hint = "Show maps and sections with the noise filtered out. No file is written"
        self.clean = switch(to_view(app.state, "clean"), "Clean", hint)
        hint = "1 takes the random noise that is measured; more takes weak dips too"
        binding, limits = to_view(app.state, "strength"), (0.25, 3, 0.25)
        self.strength = number(binding, limits, hint)
        rows.addRow(row(self.clean, self.strength))
        enabled_when(app.state, self.strength, lambda s: "Switch Clean on first" * (not s.view.clean))
        rows = self.group("Map")
        self.surface = SurfaceFields(app.state, rows)
        app.state.watch(lambda s: s.is_volume, partial(self.show_group, rows))
        _display(app.state, self.group("Display"))
        _colours(app.state, self.group("Colours", folded=True))
        content = self.widget()
        assert content
        enabled_when(app.state, content, no_survey)


def _display(state: State, rows: QFormLayout) -> None:
    gamma, limits = to_view(state, "gamma"), (0.2, 3, 0.05)
    hint = "Below 1 brings out weak amplitudes; above 1 keeps only the strong"
    rows.addRow("Gamma", row(slider(gamma, limits, hint), number(gamma, limits, hint)))
    opacity = Binding(
        state, lambda s: 100 * s.view.opacity, lambda percent: state.without_undo(opacity=percent / 100)
    )
    hint, limits = "How much the colours hide the seismic under them on sections", (0, 100, 5)
    rows.addRow("Opacity", row(slider(opacity, limits, hint), number(opacity, limits, hint, "%", 0)))
    hint = "Raise weak frequencies to the level of the strong, so that the wavelet does not decide the colour"
    rows.addRow(switch(to_view(state, "balance"), "Spectral balancing", hint))


def _colours(state: State, rows: QFormLayout) -> None:
    rows.addRow(
        "Blend", choice(to_view(state, "mix"), _MIXES, "CMY prints well, and shows faults as light lines")
    )
    hint = (
        "For one frequency and for indicators. All are uniform; Cividis and Batlow suit every colour vision"
    )
    rows.addRow(
        "Spectral", choice(to_view(state, "spectral_colours"), {n: n for n in SPECTRAL_COLOURS}, hint)
    )
    hint = "For seismic amplitude. None sets red against green"
    rows.addRow("Seismic", choice(to_view(state, "seismic_colours"), {n: n for n in SEISMIC_COLOURS}, hint))
    hint = "The share of the values that fit the colour scale"
    rows.addRow("Clip", number(to_view(state, "clip"), (80, 100, 0.5), hint, "%", 1))
