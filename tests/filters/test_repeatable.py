import os
import subprocess
import sys
from pathlib import Path

_DENOISE = """
import sys, tfgui
from tfgui.synthetic.noisy_sections import folded_section, with_noise

section = with_noise(folded_section(traces=20), 0.002, 3)
sys.stdout.buffer.write(tfgui.denoise(section, 0.002).tobytes())
sys.stdout.buffer.write(tfgui.denoise(section.reshape(4, 5, -1), 0.002, "3d").tobytes())
"""


def test_kernels_give_the_same_bytes_when_just_compiled_and_when_loaded(tmp_path):
    """A resumed export, and a cluster, mix the two."""
    settings = {"cwd": Path(__file__).parents[2], "env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}}
    compiled, loaded = (
        subprocess.check_output([sys.executable, "-c", _DENOISE], **settings) for _ in range(2)
    )
    assert len(compiled) == 2 * 4 * 20 * 500
    assert compiled == loaded
