"""Run the Windows installer in dist/ silently, use the app, and uninstall it. For Windows or Wine.

It replaces the Start menu entry and the file types of any tfgui that this user has installed. The pictures
are left in dist/check.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import jobs
from environments import DIST, VARIABLES

assert sys.platform == "win32", "This check runs on Windows."
import winreg  # noqa: E402

PICTURES = DIST / "check"
PATIENCE = 1800  # s
SHORTCUT = Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs/tfgui.lnk")
OPENER = r"Software\Classes\tfgui.project\shell\open\command"
LISTED = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\tfgui"
SEISMIC = r"Software\Classes\.sgy\OpenWithProgids"


def registered(key: str, name: str = "") -> str | None:
    try:
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
            return str(winreg.QueryValueEx(opened, name)[0])
    except FileNotFoundError:
        return None


def marks() -> list[object]:
    """What the installer leaves outside its folder."""
    values = registered(OPENER), registered(LISTED, "InstallLocation"), registered(SEISMIC, "tfgui.seismic")
    return [*values, SHORTCUT.exists()]


def expect(met: bool, what: str) -> None:
    if not met:
        sys.exit(f"Failed: {what}.")
    print(what, flush=True)


def check(setup: Path, folder: Path, volumes: list[Path]) -> None:
    app, variables = folder / "Prøgrams" / "tfgui", VARIABLES | {"TFGUI_HOME": str(folder / "home")}

    def status(line: str) -> int:
        """Run an installer silently. NSIS wants its folder last and unquoted."""
        return subprocess.run(line, env=variables, timeout=PATIENCE).returncode

    def run(words: list[str], result: Path) -> None:
        command = [str(app / "tfgui-cli.exe"), *words]
        done = subprocess.run(command, cwd=folder, env=variables, capture_output=True, timeout=PATIENCE)
        if done.returncode or b"Traceback" in done.stderr:
            sys.exit(f"{words} ended with status {done.returncode}.\n{done.stderr.decode(errors='replace')}")
        print(f"tfgui {' '.join(words)}: {jobs.size(result)}", flush=True)

    install, uninstall = f'"{setup}" /S /D={app}', f'"{folder / "uninstall.exe"}" /S _?={app}'
    (stale := app / "_internal" / "stale.dll").parent.mkdir(parents=True)
    stale.touch()
    expect(status(install) == 2 and stale.exists(), "Another program's folder is refused")
    (app / "tfgui.exe").touch()
    expect(status(install) == 0 and not stale.exists(), "It installs over an older version")
    expect(
        marks() == [f'"{app / "tfgui.exe"}" "%1"', str(app), "", True], "It is listed, and opens its files"
    )
    expect(any((folder / "home").rglob("demo.sgy")), "The installer ran the window on the demo")
    # As Windows does, so that it can delete itself; `_?` then makes it wait until it is done.
    shutil.copy(app / "uninstall.exe", folder)
    (app / "mine.txt").touch()
    try:
        for job, result in jobs.MAIN_JOB.items():
            run(job.split(), folder / result)
        for words, path in jobs.study(folder, volumes):
            run(words, path)
        expect(not any((folder / "home").rglob("*.bin")), "It brought its kernels along")
        expect(not list((folder / "home").rglob("*.log")), "No error was logged")
        with subprocess.Popen([app / "tfgui.exe"], env=variables) as running:
            refused = status(uninstall) == 2 and (app / "_internal").exists()
            running.kill()
        expect(refused, "An app in use is left whole")
    finally:
        for path in (*folder.glob("*.png"), *folder.glob("report.*"), *folder.rglob("*.log")):
            shutil.copy(path, PICTURES)
        removed = status(uninstall) == 0
    expect(removed and os.listdir(app) == ["mine.txt"], "Uninstalling leaves only the user's file")  # noqa: PTH208
    expect(marks() == [None, None, None, False], "Its entries are gone")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("volumes", nargs="*", type=Path, help="SEG-Y or ZGY files, to show and filter too")
    volumes = parser.parse_args().volumes
    installers = sorted(DIST.glob("tfgui-*-windows-setup.exe"), key=os.path.getmtime)
    if not installers:
        sys.exit("There is no installer in dist/. Run packaging/build.py first.")
    shutil.rmtree(PICTURES, ignore_errors=True)
    PICTURES.mkdir()
    with tempfile.TemporaryDirectory(prefix="tfgui check ") as name:
        check(installers[-1], Path(name), volumes)
    print(f"Passed. Look at the pictures in {PICTURES}")


if __name__ == "__main__":
    main()
