"""Where the built app begins."""

import os
import sys
from pathlib import Path

from tfgui.cli import main
from tfgui.folders import cache_folder


def keep_kernels_with_the_user() -> None:
    """The app's own folder may be read-only.

    numba takes the executable for the source of every kernel, so each executable needs its own cache.
    """
    os.environ["NUMBA_CACHE_DIR"] = str(cache_folder() / "kernels" / Path(sys.executable).stem)


def hide_our_libraries() -> None:
    """From the programs that the app starts, such as the viewer of a report."""
    for name in ("LD_LIBRARY_PATH", "QT_PLUGIN_PATH", "QML2_IMPORT_PATH"):
        os.environ.pop(name, None)
    if "LD_LIBRARY_PATH_ORIG" in os.environ:
        os.environ["LD_LIBRARY_PATH"] = os.environ["LD_LIBRARY_PATH_ORIG"]


if __name__ == "__main__":
    keep_kernels_with_the_user()
    if sys.platform == "linux":
        hide_our_libraries()
    sys.exit(main())
