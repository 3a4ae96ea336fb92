"""Where the built app begins."""

import os
import sys

from tfgui.cli import main


def hide_our_libraries() -> None:
    """Keep the app's libraries from the programs that it starts, such as the viewer of a report."""
    for name in ("LD_LIBRARY_PATH", "QT_PLUGIN_PATH", "QML2_IMPORT_PATH"):
        os.environ.pop(name, None)
    if "LD_LIBRARY_PATH_ORIG" in os.environ:
        os.environ["LD_LIBRARY_PATH"] = os.environ["LD_LIBRARY_PATH_ORIG"]


if __name__ == "__main__":
    if sys.platform == "linux":
        hide_our_libraries()
    sys.exit(main())
