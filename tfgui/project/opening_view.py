"""The view with which a survey first opens."""

import numpy as np

from tfgui.interpret.lines import node
from tfgui.interpret.spectrum import FITTING_CYCLES, Spectrum
from tfgui.project.view import Comparison, View
from tfgui.survey import Survey
from tfgui.synthetic.examples import Example

FEW_TRACES = 12


def first_view(survey: Survey, spectrum: Spectrum) -> View:
    """Return a view of the middle of the data, with frequencies that suit its spectrum."""
    filled = survey.grid >= 0
    rows = np.flatnonzero(filled.any(axis=1))
    row = rows[0 if survey.kind == "gathers" else len(rows) // 2]
    columns = np.flatnonzero(filled[row])
    # The middle of a split spread is at the shot, where nothing is typical.
    column = columns[int(len(columns) * (0.3 if survey.kind == "gathers" else 0.5) - 0.01)]
    middle = float(survey.times[survey.n_samples // 2])
    fitting = spectrum.suggest_rgb()[0] * spectrum.duration / FITTING_CYCLES
    return suit(View(), spectrum).but(
        window={"cycles": min(0.7, round(fitting, 2))},  # reflections are short
        inline=int(survey.ilines[row]),
        crossline=int(survey.xlines[column]),
        time=middle,
        cursor=middle,
        follow=survey.kind == "3d",  # until a horizon is opened
        dim=True,
        through=((int(survey.ilines[row]), int(survey.xlines[column]), middle),) * (survey.kind == "3d"),
        style="wiggle" if len(columns) < FEW_TRACES else "density",
        seismic_colours="Grey" if survey.kind == "gathers" else View().seismic_colours,
        clip=90.0 if survey.kind == "gathers" else View().clip,  # their first arrivals dwarf the rest
        fmax=spectrum.top,
        compare=Comparison(freqs=spectrum.suggest_rgb()),
        pane_settings={"atlas": {"opening": True}} if survey.kind == "3d" else {},
    )


def within(view: View, survey: Survey) -> View:
    """Move `view` to the nearest place that exists, for a survey that may have changed since."""
    row, column = node(survey, view.inline, view.crossline)
    flat = survey.kind != "3d" or (view.direction == "arbitrary" and len(view.path) < 2)
    return view.but(
        inline=int(survey.ilines[row]),
        crossline=int(survey.xlines[column]),
        time=float(np.clip(view.surface.time, survey.times[0], survey.times[-1])),
        direction="inline" if flat else view.direction,
    )


def suit(view: View, spectrum: Spectrum) -> View:
    """Give `view` the frequencies that the spectrum suggests."""
    rgb = spectrum.suggest_rgb()
    return view.but(rgb=rgb, frequency=rgb[1], fmax=max(view.fmax, rgb[2]))


def example_view(view: View, example: Example, survey: Survey) -> View:
    """Give `view` the settings of the paper that the example comes from."""
    many = survey.n_traces > 1
    return view.but(
        method=example.method,
        window=dict(example.window),
        rgb=example.rgb,
        frequency=example.rgb[1],
        fmax=example.fmax,
        crossline=int(survey.xlines[example.trace]),
        style="both" if example.attribute == "peak-frequency" else view.style,
        section_shows=example.attribute or "amplitude",
        compare=Comparison(
            subject="section" if many else "trace",
            shows=example.attribute or "frequency",
            methods=example.compare,
            freqs=example.rgb,
        ),
    )
