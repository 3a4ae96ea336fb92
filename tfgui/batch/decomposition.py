"""A survey as one SEG-Y file for each frequency or attribute."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from tfgui import limits
from tfgui.arrays import Floats
from tfgui.batch.blocks import Block, in_file_order, in_squares
from tfgui.batch.export import ExportPlan, Output, export, make_folder
from tfgui.errors import Refusal
from tfgui.interpret.analysis import Analysis, find_decomposition
from tfgui.interpret.attributes import (
    ATTRIBUTES,
    ON_SECTIONS,
    Query,
    Settings,
    Spectral,
    find_attribute,
    values_along,
)
from tfgui.interpret.attributes.query import Slices
from tfgui.interpret.attributes.reference_spectrum import Reference
from tfgui.interpret.cache import Cache
from tfgui.interpret.decomposition import Decomposition
from tfgui.interpret.denoised_survey import DenoisedSurvey, prepare
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.progress import Progress, part, silent
from tfgui.survey import Domain, Survey
from tfgui.transforms.request import checked_band

BLOCK_SAMPLES = 1_000_000
_SQUARE = 8  # blocks in one, where neighbours are read too
_HELD = 32  # blocks' worth of results that one may have in memory
_SLICES = ("frequency", "blend")  # which are written by their frequencies, not by name


@dataclass(frozen=True)
class _Group:
    """Some slices, or an attribute made from them. Its repr is part of the resume key, so rename nothing."""

    freqs: tuple[float, ...]
    band: float
    attributes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Decomposition:
    work: tuple[tuple[Settings, tuple[str, ...]], ...]  # names in the table of attributes, in output order
    references: dict[Slices, Reference]  # worked out once, so that every block has the same
    denoise: float
    learnt: dict[Analysis, Any]  # by the method, once too

    def __call__(self, survey: Survey, block: Block, progress: Progress) -> list[Floats]:
        results: list[Floats] = []
        seen = Query(survey, self.work[0][0], references=self.references, learnt=self.learnt).cleaned(
            self.denoise
        )
        if self.denoise:
            prepare(seen.survey, block.numbers, 0, survey.n_samples, part(progress, 0, 0.5))
            progress = part(progress, 0.5, 1)
        for index, (settings, names) in enumerate(self.work):
            share = part(progress, index / len(self.work), (index + 1) / len(self.work))
            query, chosen = replace(seen, settings=settings), [ATTRIBUTES[name] for name in names]
            for attribute, values in zip(
                chosen, values_along(chosen, query, block.numbers, share), strict=True
            ):
                np.copyto(values, 0, where=np.isnan(values))  # few programs read NaN from SEG-Y
                results.extend(attribute.shown(values, survey.domain))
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
    denoise: float | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> list[Path]:
    """Write `STEM_METHOD_20Hz.sgy` for each of `freqs` and `STEM_METHOD_shadow.sgy` for each of `attributes`.

    The shadow sets the lowest of `freqs` against the highest, coherence is measured at them, and the other
    indicators scan up to `fmax`; what is not given comes from the survey's spectrum. With `denoise`, a
    strength, the data is cleaned first and STEM ends in `_clean`. `scheduler` is a Dask cluster's address.
    """
    chosen = find_decomposition(method)
    arguments: dict[str, Any] = chosen.window(window or {})
    work = _work(
        survey, Analysis.of(method, arguments), [*map(float, freqs)], band, attributes, balance, fmax
    )
    strength = DenoisedSurvey(survey, denoise).strength if denoise else 0
    groups, references = [], {}
    learnt = {work[0][0].analysis: chosen.learn(survey, None, arguments, part(progress, 0, 0))}
    for settings, names in work:
        query = Query(survey, settings, Cache(), learnt=learnt)
        for attribute in (ATTRIBUTES[name] for name in names):
            rows, width = attribute.frequencies(settings), 0.0
            if isinstance(attribute, Spectral):
                rows, width = attribute.slices(query)
            chosen.check(survey, rows or settings.freqs, arguments)
            if isinstance(attribute, Spectral) and (compared := attribute.compared_with(query)):
                references[compared] = query.reference(compared, progress)
            groups.append(_Group(rows, width, () if attribute.name in _SLICES else (attribute.name,)))
    stem, cleaning = survey.name, []
    if strength:
        stem, cleaning = f"{stem}_clean", [f"Denoised first, at strength {strength!r}"]
    outputs = [
        Output(
            Path(folder) / f"{stem}_{method}_{ending}.sgy",
            [
                meaning,
                *cleaning,
                *(_settings(chosen, arguments, group.band, balance, survey.domain) if group.band else ()),
            ],
        )
        for group in groups
        for ending, meaning in _meanings(group, survey.domain)
    ]
    operation = _Decomposition(work, references, strength, learnt)
    plan = _plan(survey, operation, len(outputs), repr((method, arguments, balance, groups)).encode())
    make_folder(Path(folder))
    return export(survey, plan, outputs, scheduler, progress)


def _plan(survey: Survey, operation: _Decomposition, outputs: int, parameters: bytes) -> ExportPlan:
    method = operation.work[0][0].analysis.decomposition
    spreads = (
        operation.denoise
        or method.neighbours
        or any(ATTRIBUTES[n].neighbours for _, names in operation.work for n in names)
    )
    cut, size = (in_squares, _SQUARE) if spreads and survey.kind == "3d" else (in_file_order, 1)
    cuts = cut(survey, round(BLOCK_SAMPLES * min(size, _HELD / outputs)))

    def block(index: int) -> Block:
        return Block(numbers := cuts[index](), numbers)

    return ExportPlan(operation, survey.n_traces, len(cuts), block, parameters)


def _work(
    survey: Survey,
    analysis: Analysis,
    freqs: list[float],
    band: float | None,
    attributes: Sequence[str],
    balance: bool,
    fmax: float | None,
) -> tuple[tuple[Settings, tuple[str, ...]], ...]:
    if not freqs and not attributes:
        raise Refusal("There is nothing to write. Give at least one frequency or attribute.")
    limits.check_count(len(freqs), limits.OUTPUT_FREQUENCIES, "frequencies, each a file of the survey's size")
    if fmax is not None and not limits.LOWEST_FREQUENCY <= fmax < np.inf:
        raise Refusal(f"The top frequency is {fmax:g}. Give one of at least {limits.LOWEST_FREQUENCY:g}.")
    for name in attributes:
        if name in ATTRIBUTES and name not in ON_SECTIONS:
            label = ATTRIBUTES[name].label
            raise Refusal(f"{label} belongs to a surface, so it has no volume. Write it with `tfgui map`.")
        find_attribute(name, ON_SECTIONS)
    names = tuple(name for name in dict.fromkeys(attributes) if name not in _SLICES)
    if not freqs and not set(_SLICES).isdisjoint(attributes):
        usual = survey_spectrum(survey).suggest_rgb()
        freqs = list(usual if "blend" in attributes else usual[1:2])
    settings = Settings(analysis, tuple(freqs), 0, 0, checked_band(band, freqs or [0]), balance)
    work: list[tuple[Settings, tuple[str, ...]]] = [(settings, ("blend",))] if freqs else []
    if names:
        spectrum = survey_spectrum(survey)
        several = settings.freqs if len(freqs) > 1 else spectrum.suggest_rgb()
        work.append((replace(settings, freqs=several, fmax=fmax or spectrum.top), names))
    return tuple(work)


def _meanings(group: _Group, domain: Domain) -> list[tuple[str, str]]:
    """The end of each output's name, and what its samples are."""
    unit = domain.f_unit
    if not group.attributes:
        ending = unit.replace("/", "-per-")
        return [(f"{freq:g}{ending}", f"Spectral amplitude at {freq:g} {unit}") for freq in group.freqs]
    rows, attribute = group.freqs, ATTRIBUTES[group.attributes[0]]
    source = f", from {len(rows)} slices, {rows[0]:g} to {rows[-1]:g} {unit}" if rows else ""
    units = {"frequency": f" in {unit}", "z": f" in {domain.z_unit}", "amplitude": "", "ratio": " (0 to 1)"}
    units["decibels"] = " in dB"
    return [(attribute.name, f"{attribute.label}{units[attribute.unit]}{source}")]


def _settings(
    method: Decomposition, window: dict[str, float], band: float, balance: bool, domain: Domain
) -> list[str]:
    values = [
        f"{field.name} {window[field.name] * domain.z_scale:g} {domain.z_unit}"
        if field.kind == "time"
        else f"{field.name} {window[field.name]:g}"
        for field in method.fields
    ]
    values += [f"band {band:g} {domain.f_unit}"] * method.banded + ["spectrally balanced"] * balance
    return [f"Method: {method.name} ({method.label.replace('–', '-')})", f"Parameters: {', '.join(values)}"]
