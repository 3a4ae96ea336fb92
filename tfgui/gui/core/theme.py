"""The light and dark looks, for widgets and for pictures."""

from dataclasses import dataclass
from functools import cache

import qtawesome
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Theme:
    window: str
    paper: str  # behind pictures, lists and fields
    button: str
    ink: str
    muted: str
    rule: str
    accent: str
    warning: str


THEMES = {
    "dark": Theme("#24272d", "#17191d", "#343841", "#e4e6eb", "#9aa1ad", "#3d424c", "#3d8bfd", "#ffb454"),
    "light": Theme("#eff1f4", "#ffffff", "#fbfcfd", "#1d2128", "#5f6773", "#c9ced6", "#1b6ae0", "#a85400"),
}

_STYLE = """
QMainWindow::separator {{ background: {window}; width: 5px; height: 5px; }}
QMainWindow::separator:hover {{ background: {accent}; }}
QDockWidget::title {{ padding: 4px 6px; background: {window}; text-align: left; }}
QToolBar {{ border: none; spacing: 2px; padding: 2px 4px; }}
QToolBar::separator {{ background: {rule}; width: 1px; margin: 5px 4px; }}
QToolButton {{ border: 1px solid transparent; border-radius: 4px; padding: 2px; }}
QToolButton:hover {{ background: {button}; border-color: {rule}; }}
QToolButton:checked {{ background: {button}; border-color: {accent}; }}
QTreeView::item {{ padding: 2px 0; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QStatusBar::item {{ border: none; }}
QToolTip {{ color: {ink}; background: {button}; border: 1px solid {rule}; padding: 4px; }}
QLabel[role="hint"] {{ color: {muted}; }}
QLabel[role="warning"] {{ color: {warning}; }}
QLabel[role="heading"] {{ font-weight: 600; padding-top: 4px; }}
QLabel[role="title"] {{ font-weight: 600; color: {muted}; padding-right: 2px; }}
QLabel[role="title"][highlighted="true"] {{ color: {accent}; }}
QCheckBox::indicator:unchecked, QTreeView::indicator:unchecked {{
    border: 1px solid {muted}; border-radius: 2px; width: 12px; height: 12px;
}}
QFrame#notice {{ background: {button}; border: 1px solid {accent}; border-radius: 6px; }}
QFrame#notice[highlighted="true"] {{ border-color: {warning}; }}
"""

# Icons hold these very objects, so they change with the theme.
_ink, _faded = QColor("grey"), QColor("grey")


def named(name: str) -> Theme:
    """Return one of `THEMES`, or for "system" the one that matches the desktop."""
    if name in THEMES:
        return THEMES[name]
    return THEMES["light" if QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Light else "dark"]


def current() -> Theme:
    """Return the theme that is in use."""
    return THEMES["dark" if QGuiApplication.palette().window().color().lightness() < 128 else "light"]


def apply(theme: Theme) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.button), QColor(theme.window))
    texts = (role.WindowText, role.Text, role.ButtonText)
    colours = {
        theme.ink: (*texts, role.ToolTipText),
        theme.paper: (role.Base,),
        theme.window: (role.AlternateBase,),
        theme.muted: (role.PlaceholderText,),
        theme.accent: (role.Highlight, role.Link, role.Accent),
    }
    for colour, roles in colours.items():
        for each in roles:
            palette.setColor(each, QColor(colour))
    palette.setColor(role.HighlightedText, QColor("white"))
    _ink.setRgb(QColor(theme.ink).rgb())
    _faded.setRgb(QColor(theme.muted).rgb())
    _faded.setAlpha(150)
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, _faded)
    style = _STYLE.format(**vars(theme))
    if application.styleSheet() != style:
        application.setStyle("Fusion")
        application.setPalette(palette)
        application.setStyleSheet(style)


@cache
def _icon_font() -> qtawesome.IconicFont:
    """Load our one icon font: qtawesome would load twelve, and on Windows install them for the user."""
    folder, fonts = qtawesome.get_fonts_info()
    font = next(name for name in fonts if name.startswith("materialdesignicons6"))
    charmap = font.replace("webfont", "webfont-charmap").removesuffix(".ttf") + ".json"
    return qtawesome.IconicFont(("mdi6", font, charmap, folder))


def icon(name: str, colour: str | None = None) -> QIcon:
    """Make a Material Design icon. It follows the theme unless given a colour."""
    return _icon_font().icon(f"mdi6.{name}", color=colour or _ink, color_disabled=_faded)
