"""A survey as one SEG-Y file for each frequency or hydrocarbon indicator."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from tfgui import limits, transforms
from tfgui.arrays import Floats
from tfgui.batch.blocks import Block
from tfgui.batch.export import ExportPlan, Output, export, make_folder
from tfgui.errors import Refusal
from tfgui.interpret.attributes import ATTRIBUTES, Reference, attribute, attribute_freqs, reference
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.progress import Progress, part, silent
from tfgui.survey import Domain, Survey
from tfgui.threads import run_blocks, spans
from tfgui.transforms.methods import Method, find_method
from tfgui.transforms.request import checked_band

BLOCK_SAMPLES = 1_000_000
_SCAN_SAMPLES = 10_000  # at a time, for indicators, which take some thirty slices


@dataclass(frozen=True)
class _Group:
    """Outputs that come from the same slices: the slices themselves, or some indicators."""

    freqs: tuple[float, ...]
    band: float
    attributes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Decomposition:
    method: str
    window: dict[str, Any]
    balance: bool
    groups: dict[_Group, Reference | None]

    def __call__(self, survey: Survey, block: Block, progress: Progress) -> list[Floats]:
        traces = survey.read(block.numbers, blank=np.nan)
        blank = np.isnan(traces)
        if has_blanks := blank.any():
            traces[blank] = 0
        results: list[Floats] = []
        for index, (group, levels) in enumerate(self.groups.items()):
            step = part(progress, index / len(self.groups), (index + 1) / len(self.groups))
            if levels and group.attributes:
                results.extend(self._indicators(traces, survey.dt, group, levels, step))
                continue
            amplitude = self._slices(traces, survey.dt, group, step)
            if levels:
                amplitude *= levels.balance[:, None]
            results.extend(amplitude.swapaxes(0, 1))
        if has_blanks:
            for result in results:
                result[blank] = 0
        return results

    def _slices(self, traces: Floats, dt: float, group: _Group, progress: Progress = silent) -> Floats:
        return transforms.slices(
            traces, dt, group.freqs, self.method, band=group.band, progress=progress, **self.window
        )

    def _indicators(
        self, traces: Floats, dt: float, group: _Group, levels: Reference, progress: Progress
    ) -> Floats:
        results = np.empty((len(group.attributes), *traces.shape), np.float32)

        def measure(span: slice) -> None:
            amplitude = self._slices(traces[span], dt, group)
            for result, name in zip(results, group.attributes, strict=True):
                values = attribute(name, amplitude, np.array(group.freqs), levels, balance=self.balance)
                result[span] = np.nan_to_num(values)  # few programs read NaN from SEG-Y

        run_blocks(measure, spans(len(traces), max(1, _SCAN_SAMPLES // traces.shape[1])), progress)
        return results


def decompose(
    survey: Survey,
    folder: Path | str,
    freqs: Sequence[float] | Floats,
    method: str = "sst",
    window: Mapping[str, float] | None = None,
    *,
    band: float | None = None,
    attributes: Sequence[str] = (),
    balance: bool = False,
    fmax: float | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> list[Path]:
    """Write `STEM_METHOD_20Hz.sgy` for each of `freqs` and `STEM_METHOD_shadow.sgy` for each of `attributes`.

    The shadow sets the lowest of `freqs` against the highest, and the other indicators scan up to `fmax`;
    what is not given comes from the survey's spectrum. `scheduler` is the address of a Dask cluster.
    """
    chosen = find_method(method)
    arguments: dict[str, Any] = chosen.window(window or {})
    groups = _groups(survey, [float(freq) for freq in freqs], band, attributes, fmax)
    for group in groups:
        transforms.check_request(survey.n_samples, survey.dt, group.freqs, method, **arguments)

    def waiting(fraction: float) -> None:
        progress(0)

    references = {
        group: reference(survey, np.array(group.freqs), method, group.band, progress=waiting, **arguments)
        if balance or group.attributes
        else None
        for group in groups
    }
    blocks = spans(survey.n_traces, max(1, BLOCK_SAMPLES // survey.n_samples))

    def block(index: int) -> Block:
        numbers = np.arange(blocks[index].start, blocks[index].stop)
        return Block(numbers, numbers)

    operation = _Decomposition(method, arguments, balance, references)
    parameters = repr((method, arguments, balance, groups)).encode()
    outputs = [
        Output(
            Path(folder) / f"{survey.name}_{method}_{ending}.sgy",
            [meaning, *_settings(chosen, arguments, group.band, balance, survey.domain)],
        )
        for group in groups
        for ending, meaning in _meanings(group, survey.domain)
    ]
    make_folder(Path(folder))
    return export(
        survey,
        ExportPlan(operation, survey.n_traces, len(blocks), block, parameters),
        outputs,
        scheduler,
        progress,
    )


def _groups(
    survey: Survey, freqs: list[float], band: float | None, attributes: Sequence[str], fmax: float | None
) -> list[_Group]:
    if not freqs and not attributes:
        raise Refusal("There is nothing to write. Give at least one frequency or indicator.")
    limits.check_count(len(freqs), limits.OUTPUT_FREQUENCIES, "frequencies, each a file of the survey's size")
    if fmax is not None and not limits.LOWEST_FREQUENCY <= fmax < np.inf:
        raise Refusal(f"The top frequency is {fmax:g}. Give one of at least {limits.LOWEST_FREQUENCY:g}.")
    band = checked_band(band, freqs or [0])
    groups = [_Group(tuple(freqs), band)] if freqs else []
    if attributes:
        spectrum = survey_spectrum(survey)
        ends = freqs if len(freqs) > 1 else spectrum.suggest_rgb()
        sharing: dict[tuple[tuple[float, ...], float], list[str]] = {}
        for name in dict.fromkeys(attributes):
            rows, width = attribute_freqs(name, survey.dt, min(ends), max(ends), fmax or spectrum.top)
            sharing.setdefault((tuple(rows.tolist()), float(width)), []).append(name)
        groups += [_Group(rows, width, tuple(names)) for (rows, width), names in sharing.items()]
    return groups


def _meanings(group: _Group, domain: Domain) -> list[tuple[str, str]]:
    """The end of each output's name, and what its samples are."""
    unit = domain.f_unit
    if not group.attributes:
        ending = unit.replace("/", "-per-")
        return [(f"{freq:g}{ending}", f"Spectral amplitude at {freq:g} {unit}") for freq in group.freqs]
    source = f"from {len(group.freqs)} slices, {group.freqs[0]:g} to {group.freqs[-1]:g} {unit}"
    units = {"frequency": f" in {unit}", "amplitude": "", "ratio": " (0 to 1)"}
    return [
        (name, f"{ATTRIBUTES[name].label}{units[ATTRIBUTES[name].unit]}, {source}")
        for name in group.attributes
    ]


def _settings(
    method: Method, window: dict[str, float], band: float, balance: bool, domain: Domain
) -> list[str]:
    values = [
        f"{field.name} {window[field.name] * domain.z_scale:g} {domain.z_unit}"
        if field.kind == "time"
        else f"{field.name} {window[field.name]:g}"
        for field in method.fields
    ]
    values += [f"band {band:g} {domain.f_unit}"] * method.banded + ["spectrally balanced"] * balance
    return [f"Method: {method.name} ({method.label.replace('–', '-')})", f"Parameters: {', '.join(values)}"]
