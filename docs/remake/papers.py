"""The pictures and tables of docs/papers.md. Those of real data are left as they are if it is absent."""

import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from PIL import Image

from docs.remake._tables import DOCS, replace_table
from tests.benchmarks.timing import best_times, machine, table
from tests.conftest import DATA
from tfgui import open_survey, slices, tfr
from tfgui.arrays import Floats
from tfgui.interpret.analysis import Analysis
from tfgui.interpret.attributes import ATTRIBUTES, Query, Settings
from tfgui.progress import silent
from tfgui.survey import write_segy
from tfgui.synthetic import gas_models
from tfgui.synthetic.examples import EXAMPLES, Example
from tfgui.transforms import METHODS, concentration, renyi_entropy, ridges, search_window

LINES = {"F3": "f3-il362.sgy", "Penobscot": "penobscot-xl1155.sgy"}
BLEND = (20, 30, 40)

Setting = tuple[str, dict[str, float]]


def settings(example: Example, methods: Sequence[str] | None = None) -> list[Setting]:
    """Each method with those of the example's arguments that it takes."""
    return [
        (name, {f.name: example.window[f.name] for f in METHODS[name].fields if f.name in example.window})
        for name in methods or example.compare
    ]


def amplitude(example: Example, trace: Floats, setting: Setting) -> Floats:
    return np.abs(tfr(trace, example.dt, setting[0], freqs=example.freqs, **setting[1]).values)


def misfit(found: Floats, expected: Floats) -> float:
    return float(np.linalg.norm(found - expected) / np.linalg.norm(expected))


def inverse_error(trace: Floats, dt: float, setting: Setting) -> float:
    return misfit(tfr(trace, dt, setting[0], **setting[1]).inverse(), trace)


def save(figure: Figure, name: str) -> Path:
    path = DOCS / "images" / f"papers-{name}.png"
    figure.savefig(path, dpi=90)
    return path


def draw_trace(example: Example, name: str, panels: Sequence[Setting], with_ridges: bool = False) -> None:
    """The trace beside its pictures, each scaled to its own strongest values."""
    trace = example.traces(example.snr_db)[0]
    times = np.arange(len(trace)) * example.dt * 1000
    figure = Figure((10.5, 4.2), layout="constrained")
    count = len(panels) + with_ridges
    wiggle, *axes = figure.subplots(1, count + 1, sharey=True, width_ratios=[0.45] + [1] * count)
    wiggle.plot(trace, times, "k", linewidth=0.6)
    wiggle.set(xlabel="Amplitude", ylabel="Time (ms)", title="Trace")
    for axis, setting in zip(axes, panels, strict=False):
        values = amplitude(example, trace, setting)
        extent = (*example.freqs[[0, -1]], times[-1], 0)
        top = np.percentile(values[values > 0], 99.5)
        image = axis.imshow(values.T / top, "magma", PowerNorm(0.6, 0, 1), extent=extent, aspect="auto")
        law = f" {tuple(setting[1].values())}" if "k" in setting[1] else ""
        axis.set(xlabel="Frequency (Hz)", title=setting[0].upper() + law)
    if with_ridges:
        axes[-1].plot(ridges(trace, example.dt, example.method, **example.window).T, times)
        axes[-1].set(xlabel="Frequency (Hz)", title="Ridges", xlim=example.freqs[[0, -1]])
    figure.colorbar(image, ax=axes, label="Relative amplitude", pad=0.015)
    path = save(figure, name)
    Image.open(path).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


def entropies(example: Example, cases: dict[str, list[Floats]], methods: Sequence[str]) -> str:
    """A row for each case: the entropy of each method, as a range if the case has several traces."""

    def cell(traces: list[Floats], setting: Setting) -> str:
        bits = [renyi_entropy(amplitude(example, trace, setting)) for trace in traces]
        return " to ".join(dict.fromkeys(f"{value:.1f}" for value in (min(bits), max(bits))))

    chosen = settings(example, methods)
    rows = [[label, *(cell(traces, setting) for setting in chosen)] for label, traces in cases.items()]
    return table(["Entropy (bits)", *(name.upper() for name in methods)], rows)


def li() -> str:
    example = EXAMPLES["li-rickers"]
    draw_trace(example, "li", settings(example))
    cases = {"Three Rickers": list(example.traces()), "at 5 dB": list(example.traces(5))}
    errors = [f"{inverse_error(example.traces()[0], example.dt, each):.1%}" for each in settings(example)]
    return entropies(example, cases, example.compare) + f"\n| Error of the inverse | {' | '.join(errors)} |"


def liu_chirps() -> str:
    example, rows = EXAMPLES["liu-chirps"], []
    for label, snr_db in (("at 5 dB", 5), ("Three chirps", None)):
        trace = example.traces(snr_db)[0]
        mst, tpst = (search_window(trace, example.dt, m, freqs=example.freqs).window for m in ("mst", "tpst"))
        panels: list[Setting] = [("st", {}), ("tpst", example.window), ("mst", mst), ("tpst", tpst)]
        scores = [1000 * concentration(amplitude(example, trace, setting)) for setting in panels]
        rows.insert(0, [label, *(f"{score:.2f}" for score in scores)])
    draw_trace(example, "chirps", panels)
    return table(
        ["Concentration × 1,000", "ST", "TPST (0.5, 0.8, 2)", "MST, searched", "TPST, searched"], rows
    )


def liu_beds() -> str:
    example = EXAMPLES["liu-thin-beds"]
    panels: list[Setting] = [("st", {}), ("tpst", example.window), ("tsst", {})]
    draw_trace(example, "beds", panels)
    columns = [*panels, ("st", {"cycles": 0.67})]
    curves = [slices(example.traces()[0], example.dt, [50], name, **window)[0] for name, window in columns]
    rows = [
        [label, *(f"{curve[(top + base) // 2] / curve[top - 5 : base + 6].max():.2f}" for curve in curves)]
        for label, top, base in (("30 ms pair", 250, 280), ("40 ms pair", 430, 470))
    ]
    return table(["Middle over peak, at 50 Hz", "ST", "TPST (0.9, 1.1, 8)", "TSST", "ST, 0.67 cycles"], rows)


def yu() -> str:
    cosine, morlets = EXAMPLES["yu-cosine"], EXAMPLES["yu-morlets"]
    draw_trace(cosine, "cosine", settings(cosine))
    draw_trace(morlets, "morlets", settings(morlets))
    cases = {
        "Modulated cosine": list(cosine.traces()),
        "at 10 dB, ten seeds": [cosine.traces(10, seed)[0] for seed in range(10)],
        "Eight Morlets at 20 dB": list(morlets.traces(morlets.snr_db)),
    }
    return entropies(cosine, cases, cosine.compare)


def zhou() -> str:
    example = EXAMPLES["zhou-modes"]
    draw_trace(example, "modes", settings(example), with_ridges=True)
    cases = {
        "Three modes": list(example.traces()),
        "at 8 dB, ten seeds": [example.traces(8, seed)[0] for seed in range(10)],
    }
    return entropies(example, cases, [*example.compare, "sst2"])


def liu_mixed() -> str:
    example = EXAMPLES["liu-mixed"]
    draw_trace(example, "mixed", settings(example))
    errors = [f"{inverse_error(example.traces()[0], example.dt, each):.0e}" for each in settings(example)]
    bits = entropies(example, {"Tones and wavelets": list(example.traces())}, example.compare)
    return bits + f"\n| Relative error of the inverse | {' | '.join(errors)} |"


def indicator(example: Example, setting: Setting) -> Floats:
    name, (method, window), traces = str(example.attribute), setting, example.traces()
    settings = Settings(Analysis.of(method, window), example.rgb, example.rgb[1], example.fmax)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder) / "model.sgy"
        write_segy(path, traces, example.dt)
        return ATTRIBUTES[name].along(Query(open_survey(path), settings), np.arange(len(traces)), silent)[0]


def draw_section(axis: Axes, values: Floats, title: str, colours: str, limits: Sequence[float]) -> None:
    extent = (0, len(values), values.shape[1] * gas_models.DT * 1000, 0)
    image = axis.imshow(values.T, colours, extent=extent, aspect="auto", vmin=limits[0], vmax=limits[1])
    axis.set(title=title, xlabel="Trace")
    axis.figure.colorbar(image, ax=axis, pad=0.02)


def gas() -> str:
    figure, rows = Figure((12, 6), layout="constrained"), []
    cases = {"yu-flat-gas": gas_models.flat_gas(), "yu-faulted-gas": gas_models.faulted_gas()}
    for axes, (key, model) in zip(figure.subplots(2, 4, sharey="row"), cases.items(), strict=True):
        example = EXAMPLES[key]
        shadows = [indicator(example, setting) for setting in settings(example)]
        low, high = slices(model.traces, example.dt, [25, 35], "gsst").swapaxes(0, 1)
        draw_section(axes[0], model.traces, example.title, "RdBu", (-0.1, 0.1))
        draw_section(axes[1], low, "GSST, 25 Hz", "magma", (0, 0.04))
        draw_section(axes[2], high, "GSST, 35 Hz", "magma", (0, 0.04))
        draw_section(axes[3], shadows[-1], "Shadow", "magma", (0, 0.8))
        axes[0].set_ylabel("Time (ms)")
        base = round(np.nanmax(model.base) / example.dt)
        for place, traces in (("under", model.base - model.top > 0.014), ("beside", np.isnan(model.top))):
            means = [f"{shadow[traces, base + 30 : base + 150].mean():.2f}" for shadow in shadows]
            rows.append([f"{example.title}: {place} it", *means])
    save(figure, "gas")
    return table(["Mean shadow, 60 to 300 ms below the gas", "CWT", "SST", "GSST"], rows)


def wedge() -> str:
    example, model = EXAMPLES["wedge"], gas_models.wedge()
    figure = Figure((10.5, 3.4), layout="constrained")
    seismic, section, graph = figure.subplots(1, 3)
    middle = np.rint((model.top + model.base) / (2 * example.dt)).astype(int)
    thickness, rows = 1000 * (model.base - model.top), []
    draw_section(seismic, model.traces, "Wedge", "RdBu", (-0.3, 0.3))
    for setting in settings(example):
        peaks = indicator(example, setting)
        if setting[0] == example.method:
            draw_section(section, peaks, "Peak frequency (Hz), STFT", "viridis", (20, 32))
        along = peaks[np.arange(len(middle)), middle]
        graph.plot(thickness, along, label=setting[0].upper())
        rows.append([setting[0].upper(), *(f"{f:.1f}" for f in np.interp([4, 12, 20, 28], thickness, along))])
    for axis in (seismic, section):
        axis.set(ylim=(400, 190), ylabel="Time (ms)")
    graph.set(xlabel="Thickness (ms)", ylabel="Peak frequency (Hz)", title="In the middle of the bed")
    graph.legend()
    save(figure, "wedge")
    return table(["Peak frequency (Hz)", "4 ms", "12 ms", "20 ms", "28 ms"], rows)


def field() -> str:
    figure, rows = Figure((10.5, 6.4), layout="constrained"), []
    for axes, (label, name) in zip(figure.subplots(2, 3, sharey="row"), LINES.items(), strict=True):
        survey = open_survey(DATA / "lines" / name)
        traces, dt = survey.traces(100, 500)[:, 100:450], survey.dt
        plain = slices(traces, dt, BLEND, "sst")
        top = np.percentile(plain, 99, axis=(0, 2), keepdims=True)
        for axis, method in zip(axes, ("sst", "gsst", "dssst"), strict=True):
            blend = slices(traces, dt, BLEND, method)
            extent = (100, 500, 450e3 * dt, 100e3 * dt)
            axis.imshow((blend / top).clip(0, 1).transpose(2, 0, 1), extent=extent, aspect="auto")
            axis.set(title=f"{label}, {method.upper()}", xlabel="Trace")
            if method != "sst":
                steps = np.linalg.norm(np.diff(blend, axis=0)) / np.linalg.norm(np.diff(plain, axis=0))
                error = inverse_error(traces[::20], dt, (method, {}))
                rows.append(
                    [
                        f"{label}, {method.upper()}",
                        f"{misfit(blend, plain):.0%}",
                        f"{steps:.2f}",
                        f"{error:.2%}",
                    ]
                )
        axes[0].set_ylabel("Time (ms)")
    figure.suptitle("Red {} Hz, green {} Hz, blue {} Hz".format(*BLEND), fontsize="medium")
    figure.savefig(DOCS / "images" / "papers-field.jpg", dpi=90)
    return table(
        ["", "Differs from SST by", "Trace-to-trace change, over SST's", "Error of the inverse"], rows
    )


def cost() -> str:
    noise = np.random.default_rng(0).standard_normal((128, 1000), np.float32)
    modes = np.tile(EXAMPLES["zhou-modes"].traces(8), (128, 1))
    works = {
        "100 rows, noise at 2 ms": partial(tfr, noise, 0.002, freqs=np.linspace(5, 100, 100)),
        "Three slices, noise at 2 ms": partial(slices, noise, 0.002, BLEND),
        "Three slices, three modes at 3 cycles": partial(slices, modes, 0.01, [3, 6, 9], cycles=3),
    }
    rows = []
    for label, work in works.items():
        plain, *others = best_times(*(partial(work, method) for method in ("sst", "gsst", "dssst")))
        rows.append([label, *(f"{seconds / plain:.1f}" for seconds in others)])
    return (
        table(["Time over SST's", "GSST", "DSSST"], rows) + f"\n\n128 traces of 1,000 samples; {machine()}."
    )


def main() -> None:
    for make in (li, liu_chirps, liu_beds, yu, gas, zhou, liu_mixed, wedge, cost, *[field] * DATA.is_dir()):
        replace_table("papers.md", make.__name__, make())
