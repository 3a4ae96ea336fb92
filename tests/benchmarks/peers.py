"""The transforms beside other libraries: `python -m tests.benchmarks.peers`.

Both sides turn the same traces into the same rows on all cores, and hold the whole result in memory.
Each peer is tried in several ways and its fastest counts. Before timing, its picture of a trace is
compared with ours, so that both are known to do the same work.
"""

import multiprocessing
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from tests.benchmarks import operations
from tests.benchmarks.timing import best_times, machine, matrix_rate, table
from tfgui.synthetic.wavelets import ricker
from tfgui.threads import CORES, spans
from tfgui.transforms import tfr

DT, SAMPLES, TRACES = 0.002, 1000, 256
LOG_ROWS = np.geomspace(2, 0.5 / DT, 100)
SIGMA, FOURIER_LENGTH = 0.03, 198  # 100 rows
ROUNDS = 3
FCWT_CYCLES = 2.0  # its own default


@dataclass
class Contest:
    method: str
    freqs: np.ndarray
    window: dict[str, float]
    peer: str
    picture: np.ndarray  # the peer's, of the first trace, with ascending rows
    ways: list[Callable[[], object]]


@cache
def traces() -> np.ndarray:
    """Random reflections under a 30 Hz wavelet, with a little noise."""
    random = np.random.default_rng(0)
    wavelet = ricker(np.arange(-40, 41) * DT, 30)
    clean = np.array([np.convolve(random.laplace(size=SAMPLES), wavelet, "same") for _ in range(TRACES)])
    return (clean + 0.1 * clean.std() * random.standard_normal(clean.shape)).astype(np.float32)


def _in_batches(transform: Callable[[np.ndarray], object]) -> list[Callable[[], object]]:
    """ssqueezepy spreads a batch over the cores itself."""

    def run(size: int) -> object:
        return [transform(traces()[batch]) for batch in spans(TRACES, size)]

    return [partial(run, size) for size in (4, 16, TRACES)]


def _discarding(transform: Callable[[slice], object], share: slice) -> None:
    transform(share)


def _in_processes(pool: ProcessPoolExecutor, transform: Callable[[slice], object]) -> Callable[[], object]:
    """For libraries that cannot run on two threads. Their results are not even sent back."""
    return lambda: list(pool.map(partial(_discarding, transform), spans(TRACES, -(-TRACES // CORES))))


def _ssqueezepy() -> Iterator[Contest]:
    os.environ["SSQ_PARALLEL"] = "1"
    import ssqueezepy

    morlet = ssqueezepy.Wavelet(("morlet", {"mu": 2 * np.pi, "dtype": "float32"}))
    scales = (1 / (LOG_ROWS * DT))[::-1].astype(np.float32)
    common = {"fs": 1 / DT, "padtype": "zero", "preserve_transform": False}

    def sst(x: np.ndarray) -> np.ndarray:
        return ssqueezepy.ssq_cwt(x, morlet, scales, nan_checks=False, cache_wavelet=True, **common)[0]

    gaussian = np.exp(-0.5 * ((np.arange(FOURIER_LENGTH) - FOURIER_LENGTH // 2) * DT / SIGMA) ** 2)

    def fsst(x: np.ndarray) -> np.ndarray:
        return ssqueezepy.ssq_stft(x, gaussian, FOURIER_LENGTH, dtype="float32", **common)[0]

    first, rows = traces()[0], np.fft.rfftfreq(FOURIER_LENGTH, DT)
    name = f"ssqueezepy {ssqueezepy.__version__}"
    yield Contest("sst", LOG_ROWS, {}, f"{name} `ssq_cwt`", sst(first)[::-1], _in_batches(sst))
    yield Contest("fsst", rows, {"sigma": SIGMA}, f"{name} `ssq_stft`", fsst(first), _in_batches(fsst))


def _stockwell(share: slice) -> list[np.ndarray]:
    from stockwell import st

    return [st.st(trace) for trace in traces()[share]]


@cache
def _fcwt_plan(threads: int) -> tuple:
    import fcwt

    morlet = fcwt.Morlet(FCWT_CYCLES)
    scales = fcwt.Scales(morlet, fcwt.FCWT_LOGSCALES, round(1 / DT), *LOG_ROWS[[0, -1]], len(LOG_ROWS))
    return fcwt.FCWT(morlet, threads, False, True), scales, morlet


def _fcwt(share: slice, threads: int = 1) -> np.ndarray:
    transform, scales, _ = _fcwt_plan(threads)
    out = np.empty((len(traces()[share]), len(LOG_ROWS), SAMPLES), np.complex64)
    for trace, picture in zip(traces()[share], out, strict=True):
        transform.cwt(trace, scales, picture)
    return out


def _contests(pool: ProcessPoolExecutor) -> Iterator[Contest]:
    yield from _ssqueezepy()
    rows, first = np.fft.rfftfreq(SAMPLES, DT), slice(0, 1)
    yield Contest("st", rows, {}, "stockwell", _stockwell(first)[0], [_in_processes(pool, _stockwell)])
    ways = [_in_processes(pool, _fcwt), partial(_fcwt, slice(None), CORES)]
    yield Contest("cwt", LOG_ROWS, {"cycles": FCWT_CYCLES}, "fCWT", _fcwt(first)[0, ::-1], ways)


def _row(contest: Contest) -> list[str]:
    ours = partial(tfr, traces(), DT, contest.method, freqs=contest.freqs, **contest.window)
    inner = np.s_[5:-5, 200:-200]  # the libraries treat the ends differently
    likeness = np.corrcoef(np.abs(ours().values[0][inner]).ravel(), np.abs(contest.picture[inner]).ravel())[
        0, 1
    ]
    if likeness < 0.9:
        raise RuntimeError(
            f"{contest.peer} draws another picture than {contest.method} (r = {likeness:.2f})."
        )
    time, *theirs = (best / TRACES for best in best_times(ours, *contest.ways, rounds=ROUNDS))
    count = operations.of_picture(SAMPLES, DT, contest.method, contest.freqs, **contest.window)
    return [
        f"`{contest.method}`, {len(contest.freqs)} rows",
        f"{1000 * time:.2f}",
        contest.peer,
        f"{1000 * min(theirs):.2f}",
        f"{min(theirs) / time:.1f}×",
        f"{count / time / matrix_rate():.0%}",
    ]


def _demodulated_rows() -> Iterator[list[str]]:
    methods = ("sst", "gsst", "dssst")
    plain, *others = best_times(
        *(partial(tfr, traces(), DT, method, freqs=LOG_ROWS) for method in methods), rounds=ROUNDS
    )
    for method, time in zip(methods[1:], others, strict=True):
        yield [f"`{method}`, {len(LOG_ROWS)} rows", f"{1000 * time / TRACES:.2f}", f"{time / plain:.1f}×"]


def main() -> None:
    with ProcessPoolExecutor(CORES, multiprocessing.get_context("spawn")) as pool:
        rows = [_row(contest) for contest in _contests(pool)]
    header = ["Work", "ms a trace", "Peer", "Its ms a trace", "Speed-up", "Share of matrix rate"]
    print(table(header, rows), end="\n\n")
    print(table(["Work", "ms a trace", "Cost beside `sst`"], _demodulated_rows()), end="\n\n")
    print(
        f"{TRACES} traces of {SAMPLES:,} samples at {1000 * DT:g} ms; best of {ROUNDS}; {machine()}. "
        "The share counts only the multiply-adds of the kernel and interpolation products, as two "
        "operations each, over the whole time."
    )


if __name__ == "__main__":
    main()
