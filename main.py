"""Run tfgui from a checkout; the same program as the installed `tfgui` command."""

import sys

from tfgui.cli import main

if __name__ == "__main__":
    sys.exit(main())
