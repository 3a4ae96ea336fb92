"""The report tray."""

from tfgui.gui.app import App
from tfgui.gui.panels.panel import Panel


class Tray(Panel):
    def __init__(self, app: App) -> None:
        super().__init__()
