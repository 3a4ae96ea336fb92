# PyInstaller's recipe for all three platforms. Run it through build.py.

import sys
from pathlib import Path

from PIL import Image
from PyInstaller.utils.hooks import collect_submodules

sys.path.append(SPECPATH)
import contents
import installers
import notices

import segyio
import tfgui
from tfgui.folders import resource
from tfgui.gui.features.manual.manual_pages import manual_folder
from tfgui.warming import ship

package = Path(tfgui.__file__).parent
work = Path(workpath)
ship(package / "kernels")  # pip compiled them only for this computer's family of processor

app = Analysis(
    ["start.py"],
    pathex=[] if package.parent.name == "site-packages" else [package.parent],  # for an editable install
    datas=[
        (resource("icon.png").parent, "tfgui/resources"),
        (manual_folder() / "*.md", "tfgui/resources/manual"),  # an editable install has it elsewhere
        (manual_folder() / "images", "tfgui/resources/manual/images"),
        (package / "kernels", "tfgui/kernels"),
    ],
    hiddenimports=collect_submodules("tfgui", on_error="raise"),  # commands and methods are imported by name
    excludes=contents.UNUSED_MODULES + contents.LEFT_OUT,
    # Compiled kernels are found by a digest of their sources, and the LGPL wants segyio to be replaceable.
    # python-pptx finds its templates by a path through the folder `oxml`, which must therefore exist.
    module_collection_mode={"tfgui": "py", "segyio": "py", "pptx.oxml": "pyz+py"},
)
binaries = list(filter(contents.wanted, app.binaries))
datas = list(filter(contents.wanted, app.datas))
contents.check_complete([name for name, _, _ in app.pure + binaries + datas])
if sys.platform == "linux":
    contents.check_linked(binaries)

text = notices.notices(
    [source for _, source, _ in app.pure + binaries + datas],
    [entry[1] for entry in filter(contents.is_system_library, binaries)],
)
(work / "NOTICES.txt").write_text(text, encoding="utf-8")
datas.append(("tfgui/resources/NOTICES.txt", str(work / "NOTICES.txt"), "DATA"))
for module in (tfgui, segyio):
    datas += contents.bytecode(Path(module.__file__).parent, work / "bytecode")

icon = None
if suffix := {"win32": "ico", "darwin": "icns"}.get(sys.platform):
    icon = str(work / f"icon.{suffix}")
    Image.open(resource("icon.png")).save(icon)

modules = PYZ(app.pure)


def executable(name, console):
    return EXE(
        modules, app.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False
    )


executables = [executable("tfgui", console=False)]
if sys.platform == "win32":  # where a program either always has a console or never
    executables.append(executable("tfgui-cli", console=True))
folder = COLLECT(*executables, binaries, datas, name="tfgui", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="tfgui.app",
        icon=icon,
        version=tfgui.__version__,
        bundle_identifier="org.tfgui.tfgui",
        info_plist=installers.bundle_properties(),
    )
