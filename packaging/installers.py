"""From the built folder to the one file that a user downloads."""

import os
import platform
import plistlib
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path
from typing import Any

from environments import BUILD

HERE = Path(__file__).resolve().parent
NOTICES = "_internal/tfgui/resources/NOTICES.txt"


def _anyone_may_read(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.mode = 0o755 if member.mode & 0o100 else 0o644
    member.uid = member.gid = 0
    member.uname = member.gname = "root"
    return member


def pack_for_linux(app: Path, archive: Path) -> None:
    shutil.copy(app / NOTICES, app)
    for name in ("install.sh", "uninstall.sh"):
        shutil.copyfile(HERE / "linux" / name, app / name)
        (app / name).chmod(0o755)
    for name in ("tfgui.desktop", "tfgui.xml"):
        shutil.copy(HERE / "linux" / name, app / "_internal")
    with tarfile.open(archive, "w:gz", compresslevel=6) as packed:
        packed.add(app, "tfgui", filter=_anyone_may_read)


def linux_archive(dist: Path, version: str) -> Path:
    # Only these: strip can damage libraries whose paths a wheel's builder has patched.
    symbols = ("libpython*", "**/lib-dynload/*.so", "llvmlite/binding/libllvmlite.so")
    heavy = [file for pattern in symbols for file in (dist / "tfgui" / "_internal").glob(pattern)]
    subprocess.run(["strip", "--strip-unneeded", *heavy], check=True)
    archive = dist / f"tfgui-{version}-linux-{platform.machine()}.tar.gz"
    pack_for_linux(dist / "tfgui", archive)
    return archive


def windows_installer(dist: Path, version: str) -> Path:
    """Make the installer with NSIS. This also runs on Linux, given a folder built for Windows."""
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    compiler = shutil.which("makensis") or shutil.which("makensis", path=usual)
    if not compiler:
        raise SystemExit(f"The app is in {dist / 'tfgui'}. To make its installer, install NSIS 3.")
    shutil.copy(dist / "tfgui" / NOTICES, dist / "tfgui")
    setup, icon = dist / f"tfgui-{version}-windows-setup.exe", BUILD / "tfgui" / "icon.ico"
    values = [f"-DVERSION={version}", f"-DAPP={dist / 'tfgui'}", f"-DICON={icon}", f"-DOUT={setup}"]
    subprocess.run([compiler, "-V2", "-WX", *values, HERE / "windows" / "tfgui.nsi"], check=True)
    return setup


def bundle_properties() -> dict[str, Any]:
    return plistlib.loads((HERE / "macos" / "Info.plist").read_bytes())


def macos_image(dist: Path, version: str) -> Path:
    image = dist / f"tfgui-{version}-macos-{platform.machine()}.dmg"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["ditto", dist / "tfgui.app", folder / "tfgui.app"], check=True)
        shutil.copy(dist / "tfgui" / NOTICES, folder)
        (folder / "Applications").symlink_to("/Applications")
        options = ["-ov", "-format", "UDZO", "-volname", "tfgui", "-srcfolder", name]
        subprocess.run(["hdiutil", "create", *options, image], check=True)
    return image


INSTALLERS = {"linux": linux_archive, "win32": windows_installer, "darwin": macos_image}
