"""The commands by which an installation is checked. Each needs something that could be missing."""

import math
import shutil
from collections.abc import Iterator
from pathlib import Path

ON_TOP = "demo.sgy --horizon demo-horizon.txt"
_WELLS = " ".join(
    f"demo-wells/DEMO-{n}{end}" for n in (1, 3) for end in (".las", "-checkshots.txt", "-tops.txt")
)
# Each command, and a file that it must write.
MAIN_JOB = {
    "demo -o .": "demo.tfproj",
    f"blend {ON_TOP} --method sst -o blend.png": "blend.png",
    "demo.sgy demo-horizon.txt --screenshot window.png": "window.png",
    "report demo.tfproj -o report.pptx": "report.pptx",
}
STUDY = {
    "map demo.sgy --through 1100,2100,900 --edges --contours -o layer.png": "layer.png",
    f"map {ON_TOP} --denoise -o clean.png": "clean.png",
    "tie demo.sgy --logs well.las --lines 1100,2100 --kb 0 --start 600 -o tie.png": "tie.png",
    "blend demo.sgy --inline 1100 -o section.png": "section.png",
    "decompose demo.sgy --freqs 20,40 --attributes shadow -o slices": "slices",
    "filter demo.sgy --denoise --lines 1100,1101 -o denoised.sgy": "denoised.sgy",
    "report demo.tfproj -o report.pdf": "report.pdf",
    "scan demo.sgy --between 800,1300 --template report.pptx -o atlas.pptx": "atlas.pptx",
    "faults demo.sgy -o faults.txt": "faults.txt",
    f"map {ON_TOP} --view 3d -o 3d.png": "3d.png",
    f"map {ON_TOP} --crs 23031 -o map.tif": "map.tif",
    f"map demo.sgy --horizon demo-reservoir.txt --show depth --wells {_WELLS} -o depth.png": "depth.png",
}
_LAS = """~Version
VERS. 2.0 :
WRAP. NO :
~Well
WELL. Check :
NULL. -999.25 :
~Curve
DEPT.M :
DT  .US/M :
RHOB.G/CC :
~ASCII
"""


def study(folder: Path, volumes: list[Path]) -> Iterator[tuple[list[str], Path]]:
    """Yield the words of each command that follows the main job in `folder`, and what it must write."""
    rows = (f"{depth} {400 + 40 * math.sin(depth**2 / 9000):.1f} 2.2\n" for depth in range(300, 1000))
    (folder / "well.las").write_text(_LAS + "".join(rows))
    for job, result in STUDY.items():
        yield job.split(), folder / result
    for volume in volumes:
        name = Path(shutil.copyfile(volume, folder / volume.name)).name
        yield [name, "--screenshot", f"{name}.png"], folder / f"{name}.png"
        yield ["filter", name, "--high-pass", "-o", f"{name}-filtered.sgy"], folder / f"{name}-filtered.sgy"


def size(result: Path) -> str:
    """Say how large a result is, or stop the check if a command wrote nothing."""
    if not (total := sum(path.stat().st_size for path in (result, *result.glob("*")) if path.is_file())):
        raise SystemExit(f"{result.name} was not written.")
    return f"{result.name} has {total:,} bytes"
