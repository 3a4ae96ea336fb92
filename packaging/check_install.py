"""Install tfgui in a new environment, and do its main job there from another folder.

python packaging/check_install.py wheel    builds the source archive, and the wheel from that
python packaging/check_install.py git      installs the last commit from this checkout's git URL
"""

import argparse
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# Each command, and a file that it must write.
JOBS = {
    "demo -o .": "demo.tfproj",
    "blend demo.sgy --horizon demo-horizon.txt --method sst -o blend.png": "blend.png",
    "demo.sgy demo-horizon.txt --screenshot window.png": "window.png",
    "report demo.tfproj -o report.pptx": "report.pptx",
}
SHOW_RESOURCES = "from tfgui.folders import resource; print(resource('icon.png').parent)"


def build_wheel(folder: Path) -> str:
    subprocess.run([sys.executable, "-m", "build", "--quiet", "--outdir", folder, ROOT], check=True)
    (wheel,) = folder.glob("*.whl")
    return str(wheel)


def install(requirement: str, environment: Path) -> Path:
    """Returns the folder of the new environment's commands."""
    venv.create(environment, with_pip=True)
    commands = environment / ("Scripts" if sys.platform == "win32" else "bin")
    subprocess.run([commands / "pip", "install", "--quiet", "--no-compile", requirement], check=True)
    return commands


def do_main_job(commands: Path, folder: Path) -> None:
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    variables["TFGUI_HOME"] = str(folder / "home")

    def run(program: str, *words: str) -> str:
        return subprocess.check_output([commands / program, *words], cwd=folder, env=variables, text=True)

    installed = Path(run("python", "-c", SHOW_RESOURCES).strip())
    for resource in (ROOT / "resources").iterdir():
        if not (installed / resource.name).exists():
            sys.exit(f"resources/{resource.name} was not installed in {installed}.")
    for job, result in JOBS.items():
        run("tfgui", *job.split())
        print(f"tfgui {job}: {result} has {(folder / result).stat().st_size:,} bytes", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("source", choices=["wheel", "git"])
    source = parser.parse_args().source
    with tempfile.TemporaryDirectory(prefix="tfgui check ") as name:
        scratch = Path(name)
        requirement = build_wheel(scratch / "dist") if source == "wheel" else f"git+{ROOT.as_uri()}"
        (scratch / "work").mkdir()
        do_main_job(install(requirement, scratch / "environment"), scratch / "work")


if __name__ == "__main__":
    main()
