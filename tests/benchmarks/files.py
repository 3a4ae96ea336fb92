"""From a SEG-Y file to slices, beside a script: `python -m tests.benchmarks.files`.

The script is what a geophysicist would write with segyio and ssqueezepy, at its fastest: float32, batches on
all cores, 100 scales. It takes many minutes on the whole survey, so it is timed on a sample of the traces.
"""

import os
import tempfile
from functools import cache, partial
from pathlib import Path

import numpy as np
import segyio

from tests.benchmarks import operations
from tests.benchmarks.surveys import SAMPLES, SIDE, field_survey
from tests.benchmarks.timing import best_times, machine, matrix_rate, seconds, table
from tfgui import open_survey
from tfgui.batch import decompose
from tfgui.synthetic.demo import DT, RGB
from tfgui.threads import spans
from tfgui.transforms import default_band

TRACES, SAMPLED, BATCHES = SIDE**2, 384, (4, 16, 64)
FIRST = 95 * SIDE  # the sample is from an inline that crosses the river
BAND = default_band(RGB)
ROWS = np.geomspace(2, 0.5 / DT, 100)


@cache
def _peer():
    os.environ["SSQ_PARALLEL"] = "1"
    import ssqueezepy

    return partial(
        ssqueezepy.ssq_cwt,
        wavelet=ssqueezepy.Wavelet(("morlet", {"mu": 2 * np.pi, "dtype": "float32"})),
        scales=(1 / (ROWS * DT))[::-1].astype(np.float32),
        fs=1 / DT,
        padtype="zero",
        preserve_transform=False,
        nan_checks=False,
        cache_wavelet=True,
    )


def _squeezed(file, batch):
    """The pictures of a batch of the sample, and the triangles that sum their rows into three slices."""
    pictures, _, freqs, _ = _peer()(file.trace.raw[FIRST + batch.start : FIRST + batch.stop])
    return pictures, np.maximum(0, 1 - np.abs(freqs - np.array(RGB)[:, None]) / BAND).astype(np.float32)


def script_slices(volume, folder, size):
    with segyio.open(volume, ignore_geometry=True) as source:
        layout = segyio.tools.metadata(source)
        layout.tracecount = SAMPLED
        outputs = [segyio.create(folder / f"script-{freq:g}.sgy", layout) for freq in RGB]
        for batch in spans(SAMPLED, size):
            pictures, triangles = _squeezed(source, batch)
            amplitude = np.abs((triangles @ pictures.view(np.float32)).view(np.complex64))
            for index, trace in enumerate(range(batch.start, batch.stop)):
                header = source.header[FIRST + trace].buf
                for output, samples in zip(outputs, amplitude[index], strict=True):
                    output.xfd.putth(trace, header)  # many times as fast as assigning to `header`
                    output.trace[trace] = samples
        for output in outputs:
            output.close()


def _check_alike(ours, theirs):
    if (likeness := np.corrcoef(np.ravel(ours), np.ravel(theirs))[0, 1]) < 0.9:
        raise RuntimeError(f"The script computes something else than tfgui does (r = {likeness:.2f}).")


def _row(work, ours, sampled, count):
    theirs = sampled * TRACES / SAMPLED
    share = TRACES * count / ours / matrix_rate()
    return [work, f"{ours:.3g} s", f"{theirs:.0f} s", f"{theirs / ours:.0f}×", f"{share:.0%}"]


def _sample_of(paths, first):
    return [open_survey(path).traces(first, first + SAMPLED) for path in paths]


def slices_row(volume):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        script = [partial(script_slices, volume, folder, size) for size in BATCHES]
        before = best_times(*script, rounds=2)
        decompose(open_survey(folder / f"script-{RGB[0]:g}.sgy", kind="2d"), folder / "warm", RGB)
        ours = seconds(lambda: decompose(open_survey(volume), folder / "ours", RGB))
        theirs = min(before + best_times(*script, rounds=2))
        _check_alike(
            _sample_of(sorted(folder.glob("ours/*.sgy")), FIRST), _sample_of(sorted(folder.glob("*.sgy")), 0)
        )
    count = operations.of_slices(SAMPLES, DT, "sst", RGB, BAND)
    return _row("Three `sst` slices, file to file", ours, theirs, count)


def main() -> None:
    rows = [slices_row(field_survey()[0])]
    print(
        table(["Work", "tfgui", "segyio and ssqueezepy", "Speed-up", "Share of matrix rate"], rows),
        end="\n\n",
    )
    print(
        f"{SIDE} × {SIDE} traces of {SAMPLES:,} samples, in the system's file cache; {machine()}. "
        f"The script's time is its best on {SAMPLED} traces, scaled to the survey. tfgui's includes opening "
        "the survey by its cached index, and flushing the slices to the disk."
    )


if __name__ == "__main__":
    main()
