"""A volume's file under the 3D denoiser, against the whole cube filtered in memory."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import tfgui
from tests.batch.surveys import DT, SAMPLES, samples, volume
from tests.filters.cubes import layered_cube
from tfgui.batch import blocks, filter_survey, partial_outputs, volume_tiles
from tfgui.cli import main
from tfgui.filters.recipes import Denoise
from tfgui.synthetic.noisy_sections import with_noise

SHAPE, TILES = (20, 35), 6
CUBE = with_noise(layered_cube((*SHAPE, SAMPLES)), DT, 3)
IN_3D = Denoise(method="3d")
KILLED = """
import os, pathlib, sys, time
from tfgui.batch import blocks
from tfgui.batch import partial_outputs
from tfgui.batch import runners
from tfgui.batch import volume_tiles
from tfgui.cli import main

volume_tiles.TILE_SAMPLES, partial_outputs.SAVE_EVERY, runners.CORES = 0, 0, 1
run, done = blocks.BlockWork.run, []

def die_in_the_third(*arguments):
    done.append(notes := run(*arguments))
    while len(done) == 3:
        journals = pathlib.Path(sys.argv[2]).parent.glob("*.journal")
        if any(partial_outputs.read_journal(path)[0] for path in journals):
            os._exit(9)
        time.sleep(0.01)
    return notes

blocks.BlockWork.run = die_in_the_third
main(["filter", sys.argv[1], "--denoise", "-o", sys.argv[2]])
"""


@pytest.fixture(autouse=True)
def small_tiles(monkeypatch):
    monkeypatch.setattr(volume_tiles, "TILE_SAMPLES", 0)


def cube_file(path, order=slice(None)):
    return volume(path, SHAPE, order, CUBE.reshape(-1, SAMPLES))


def command(source, output, *words):
    assert main(["filter", str(source), "--denoise", "-o", str(output), *map(str, words)]) == 0
    return samples(output)


@pytest.mark.parametrize("sorting", ["inlines", "crosslines", "ragged"])
def test_tiles_leave_no_edges(tmp_path, out, sorting):
    numbers = np.arange(CUBE[..., 0].size).reshape(SHAPE)
    rows, columns = np.indices(SHAPE)
    ragged = numbers[(rows + columns > 12) & (np.hypot(rows - 15, columns - 16) > 3)]
    order = {"inlines": numbers.ravel(), "crosslines": numbers.T.ravel(), "ragged": ragged}[sorting]
    survey, held = cube_file(tmp_path / "a.sgy", order), CUBE * np.isin(numbers, order)[..., None]
    assert len(volume_tiles.tiles(survey, range(SHAPE[0]))) == TILES
    result = command(survey.path, out / "b.sgy", "--removed", out / "c.sgy")
    np.testing.assert_allclose(result, tfgui.denoise(held, DT).reshape(-1, SAMPLES)[order], atol=1e-4)
    np.testing.assert_allclose(result + samples(out / "c.sgy"), samples(survey.path), atol=1e-5)


def test_chosen_lines_are_those_of_the_whole_result(tmp_path, out):
    result = command(cube_file(tmp_path / "a.sgy").path, out / "b.sgy", "--lines", "12,44")
    np.testing.assert_allclose(result, np.vstack(tfgui.denoise(CUBE, DT)[[1, 17]]), atol=1e-4)


def test_a_killed_command_goes_on_and_gives_the_same_bytes(tmp_path, out, monkeypatch):
    survey = cube_file(tmp_path / "a.sgy")
    words = [sys.executable, "-c", KILLED, survey.path, out / "b.sgy"]
    assert subprocess.run(words, cwd=Path(__file__).parents[2], timeout=300).returncode == 9
    done = partial_outputs.read_journal(next(out.glob("*.journal")))[0]
    seen, run = [], blocks.BlockWork.run
    monkeypatch.setattr(blocks.BlockWork, "run", lambda *args: seen.append(args[2]) or run(*args))
    command(survey.path, out / "b.sgy")
    assert len(seen) == TILES - done < TILES
    (straight,) = filter_survey(survey, IN_3D, tmp_path / "b.sgy")
    assert (out / "b.sgy").read_bytes() == straight.read_bytes()


@pytest.mark.parametrize(("name", "module"), [("channel-zip.vds", "openvds"), ("channel-zfp.zgy", "openzgy")])
def test_a_bricked_volume_gives_what_its_samples_give(data, out, monkeypatch, name, module):
    pytest.importorskip(module)
    monkeypatch.setattr(volume_tiles, "TILE_SAMPLES", 500_000)
    survey = tfgui.open_survey(data / "bricked" / name)
    command(survey.path, out / "b.sgy")
    written, cube = tfgui.open_survey(out / "b.sgy"), survey.read(survey.grid)
    np.testing.assert_allclose(
        written.read(written.grid), tfgui.denoise(cube, survey.dt), atol=1e-4 * cube.std()
    )
    assert written.ilines.tolist() == survey.ilines.tolist()


def test_a_line_is_refused_in_3d(tmp_path, out):
    tfgui.survey.write_segy(tmp_path / "line.sgy", CUBE[0], DT)
    with pytest.raises(ValueError, match="needs a volume"):
        filter_survey(tfgui.open_survey(tmp_path / "line.sgy"), IN_3D, out / "b.sgy")
