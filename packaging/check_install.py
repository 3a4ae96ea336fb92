"""Do tfgui's main job from an installation of it, in another folder.

python packaging/check_install.py wheel      builds the source archive, and the wheel from that
python packaging/check_install.py git        installs the last commit from this checkout's git URL
python packaging/check_install.py installed  takes what pip has installed for this Python
python packaging/check_install.py app        takes what build.py left in dist/, on any platform
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import jobs
from environments import DIST, ROOT, VARIABLES, install

APP = {"linux": "tfgui/tfgui", "win32": "tfgui/tfgui-cli.exe", "darwin": "tfgui.app/Contents/MacOS/tfgui"}
SHOW_RESOURCES = "from tfgui.folders import resource; print(resource('icon.png').parent)"


def build_wheel(folder: Path) -> str:
    subprocess.run([sys.executable, "-m", "build", "--quiet", "--outdir", folder, ROOT], check=True)
    (wheel,) = folder.glob("*.whl")
    return str(wheel)


def run(program: Path, words: list[str], folder: Path) -> str:
    variables = VARIABLES | {"TFGUI_HOME": str(folder / "home")}
    return subprocess.check_output([program, *words], cwd=folder, env=variables, text=True)


def check_resources(python: Path, folder: Path) -> None:
    installed = Path(run(python, ["-c", SHOW_RESOURCES], folder).strip())
    for resource in (ROOT / "resources").iterdir():
        if not (installed / resource.name).exists():
            sys.exit(f"resources/{resource.name} was not installed in {installed}.")
    if (manual := installed / "manual").exists() or not installed.is_relative_to(ROOT):
        docs = ROOT / "docs"
        wanted = {path.relative_to(docs) for path in (*docs.glob("*.md"), *docs.glob("images/*"))}
        if wrong := wanted ^ {path.relative_to(manual) for path in manual.rglob("*") if path.is_file()}:
            sys.exit(f"The installed manual lacks, or should not have, {', '.join(map(str, sorted(wrong)))}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("source", choices=["wheel", "git", "installed", "app"])
    source = parser.parse_args().source
    with tempfile.TemporaryDirectory(prefix="tfgui check ") as name:
        scratch = Path(name)
        if source == "app":
            program = DIST / APP[sys.platform]
        elif source == "installed":
            program = Path(sys.executable).with_name("tfgui")
        else:
            requirement = build_wheel(scratch / "dist") if source == "wheel" else f"git+{ROOT.as_uri()}"
            program = install(requirement, scratch / "environment") / "tfgui"
        if source != "app":
            check_resources(program.with_name("python"), scratch)
        for job, result in jobs.MAIN_JOB.items():
            run(program, job.split(), scratch)
            print(f"tfgui {job}: {jobs.size(scratch / result)}", flush=True)


if __name__ == "__main__":
    main()
