"""Install the Linux archive in dist/ as a user would, use it, and time its start.

The app runs under Xvfb, outside the checkout, from a read-only folder, with nothing on the PATH, and as
`nobody` if this is run by root. Needs ImageMagick and what `desktop.py` does. The pictures
are left in dist/check.
"""

import argparse
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import jobs
from desktop import Desktop, desktop
from environments import DIST
from restarts import Restarts

PICTURES = DIST / "check"
PATIENCE = 600  # s
NOBODY = 65534


class User:
    """Someone with an empty home, a screen and no Python."""

    def __init__(self, home: Path, display: str) -> None:
        self.home, self.display = home, display
        self.app = home / ".local" / "share" / "tfgui"
        self.cache = home / ".cache" / "tfgui"
        self._account: dict[str, Any] = {}
        if os.geteuid() == 0:
            self._account = {"user": NOBODY, "group": NOBODY, "extra_groups": []}
            os.chown(home, NOBODY, NOBODY)

    def start(self, *command: object, path: str = "", folder: Path | None = None) -> subprocess.Popen[str]:
        variables = {"HOME": str(self.home), "PATH": path, "DISPLAY": self.display, "LANG": "C.UTF-8"}
        return subprocess.Popen(
            [str(word) for word in command],
            cwd=folder or self.home,
            env=variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **self._account,
        )

    def run(self, *command: object, path: str = os.defpath) -> str:
        return finish(self.start(*command, path=path))

    def tfgui(self, words: str) -> float:
        began, used = time.perf_counter(), processor_time()
        self.run(self.home / ".local" / "bin" / "tfgui", *shlex.split(words), path="")
        seconds = time.perf_counter() - began
        print(f"{seconds:6.1f} s ({processor_time() - used:.1f} s of processor)  tfgui {words}", flush=True)
        return seconds

    def on_screen(self, *command: object) -> bool:
        variables = os.environ | {"DISPLAY": self.display}
        return not subprocess.run(list(map(str, command)), env=variables, capture_output=True).returncode


def processor_time() -> float:
    """Return the processor time of the programs that have ended, which holds on a busy machine too."""
    times = os.times()
    return times.children_user + times.children_system


def finish(process: subprocess.Popen[str]) -> str:
    try:
        output = process.communicate(timeout=PATIENCE)[0]
    finally:
        process.kill()
    if process.returncode or "Traceback" in output:
        sys.exit(f"{process.args!r} ended with status {process.returncode}.\n{output}")
    return output


def wait_until_idle(process: subprocess.Popen[str]) -> None:
    def ticks() -> int:
        return sum(map(int, Path(f"/proc/{process.pid}/stat").read_text().split()[13:15]))

    for _ in range(PATIENCE // 3):
        before = ticks()
        time.sleep(3)
        if ticks() - before < 4:
            return
    sys.exit("The window never came to rest.")


def open_window(user: User, name: str, *files: str, manual: bool = False) -> float:
    """Photograph the window once it rests, and close it. Returns the seconds until it appeared."""
    began = time.perf_counter()
    elsewhere = Path("/")  # where a desktop starts programs
    process = user.start(user.app / "tfgui", *(user.home / file for file in files), folder=elsewhere)
    try:
        while not user.on_screen("xdotool", "search", "--onlyvisible", "--pid", process.pid):
            if process.poll() is not None or time.perf_counter() - began > PATIENCE:
                sys.exit("No window appeared.")
            time.sleep(0.03)
        seconds = time.perf_counter() - began
        wait_until_idle(process)
        if manual:
            user.on_screen("xdotool", "key", "F1")
            wait_until_idle(process)
            if not user.on_screen("xdotool", "search", "--onlyvisible", "--name", "tfgui manual"):
                sys.exit("F1 did not open the manual.")
        if not user.on_screen("import", "-window", "root", "-trim", user.home / f"window-{name}.png"):
            sys.exit("ImageMagick could not photograph the screen.")
    finally:
        process.send_signal(signal.SIGINT)
        finish(process)
    return seconds


def time_starts(user: User) -> str:
    shutil.rmtree(user.cache)  # filled by the installer
    first_filled = user.tfgui("--screenshot first.png")
    shutil.rmtree(user.cache)
    first_shown = open_window(user, "first")
    shown = sorted(open_window(user, "start") for _ in range(3))[1]
    filled = sorted(user.tfgui("--screenshot warm.png") for _ in range(3))[1]
    if any(user.cache.rglob("*.bin")):
        sys.exit("The app compiled kernels, which it should have brought along.")
    return (
        f"Empty caches: start page after {first_shown:.1f} s, demo drawn after {first_filled:.1f} s\n"
        f"Later (median of 3): start page after {shown:.1f} s, demo drawn after {filled:.1f} s"
    )


def work(user: User, volumes: list[Path]) -> None:
    user.tfgui("demo -o .")
    listed = re.search(r"--method NAME\s+([\w,\s]+)\(", user.run(user.app / "tfgui", "blend", "--help"))
    assert listed
    for method in re.findall(r"\w+", listed[1]):
        user.tfgui(f"blend demo.sgy --horizon demo-horizon.txt --method {method} -o method-{method}.png")
    user.tfgui("report demo.tfproj -o report.pptx")
    for words, result in jobs.study(user.home, volumes):
        user.tfgui(shlex.join(words))
        jobs.size(result)
    open_window(user, "project", "demo.tfproj")
    open_window(user, "manual", manual=True)
    if volumes:
        open_window(user, "files", volumes[0].name)
    for log in user.home.glob(".config/tfgui/*.log"):
        sys.exit(f"The window logged an error:\n{log.read_text()}")


def restart(user: User, volume: Path) -> None:
    """Make a study on the volume, and open it again after each way of leaving the window."""

    def launch(screen: Desktop, files: list[Path]) -> subprocess.Popen[str]:
        return User(user.home, screen.display).start(user.app / "tfgui", *files, folder=Path("/"))

    def photograph(screen: Desktop, name: str) -> None:
        screen.run("import", "-window", "root", user.home / f"restart-{name}.png")

    Restarts(launch, user.home / ".config" / "tfgui", user.home / "study.tfproj", photograph).run(volume)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("volumes", nargs="*", type=Path, help="SEG-Y or ZGY files, to show and filter too")
    volumes = parser.parse_args().volumes
    archives = sorted(DIST.glob("tfgui-*-linux-*.tar.gz"), key=os.path.getmtime)
    if not archives:
        sys.exit("There is no archive in dist/. Run packaging/build.py first.")
    shutil.rmtree(PICTURES, ignore_errors=True)
    PICTURES.mkdir()
    with tempfile.TemporaryDirectory(prefix="tfgui check ") as name, desktop() as screen:
        user = User(Path(name), screen.display)
        user.run("tar", "-xf", shutil.copy(archives[-1], user.home))
        print(user.run("tfgui/install.sh"), end="", flush=True)
        shutil.rmtree(user.home / "tfgui")
        user.run("chmod", "-R", "a-w", user.app)
        try:
            times = time_starts(user)
            work(user, volumes)
            restart(user, user.home / (volumes[0].name if volumes else "demo.sgy"))
        finally:
            for result in (*user.home.glob("*.png"), *user.home.glob("report.*"), *user.home.glob("atlas.*")):
                shutil.copy(result, PICTURES)
        print(user.run(user.app / "uninstall.sh"), end="")
    print(f"{times}\nPassed. Look at the pictures in {PICTURES}")


if __name__ == "__main__":
    main()
