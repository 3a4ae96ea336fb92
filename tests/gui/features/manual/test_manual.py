import re

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QTextTable
from PySide6.QtTest import QTest

from tfgui.gui.features.manual.manual_pages import manual_folder, read_manual, search
from tfgui.gui.features.manual.manual_window import ManualWindow


def test_every_link_and_picture_of_the_manual_leads_somewhere():
    pages, broken = read_manual(manual_folder()), []
    for page in pages.values():
        broken += [(page.name, name) for name in page.pictures if not (manual_folder() / name).is_file()]
        for name, anchor in re.findall(r"\]\(([\w-]+\.md|(?=#))#?([^)]*)\)", page.markdown):
            target = pages.get(name or page.name)
            if not target or anchor not in ("", *(section.anchor for section in target.sections)):
                broken.append((page.name, f"{name}#{anchor}"))
    assert not broken and next(iter(pages)) == "tutorial.md"


def test_a_search_needs_every_word_and_puts_headings_first(tmp_path):
    (tmp_path / "a.md").write_text(
        "# Wells\n\nA **thin** [bed](b.md).\n\n```\n# thin bed\n```\n"
        "## Limits\nthin\n## Limits\nbed, thin\n## Thin beds\n"
    )
    found = search(read_manual(tmp_path).values(), "THIN bed")
    assert [section.anchor for section, _ in found] == ["thin-beds", "wells", "limits-1"]
    assert found[1][1] == "A thin bed. # thin bed"


def test_f1_opens_the_manual_to_search_and_to_follow_links(user):
    user.press("F1")
    manual = user.dialog(ManualWindow)
    assert manual.shown == "tutorial.md" and not manual.isModal()
    QTest.keyClicks(manual.query, "report tray")
    QTest.keyClick(manual.query, Qt.Key.Key_Return)
    user.wait()
    text = manual.text
    assert manual.shown == "reports.md" and text.extraSelections()
    assert text.cursorForPosition(QPoint(40, 16)).block().text() == "The report tray"
    assert any(isinstance(frame, QTextTable) for frame in text.document().rootFrame().childFrames())
    shown = text.viewport().grab().toImage()
    assert (
        len({shown.pixel(x, y) for x in range(30, 330, 3) for y in range(60, 300, 3)}) > 1000
    )  # its picture

    manual.query.setText("EPSG shapefile")
    link = manual.results.cursorRect(manual.results.textCursor()).center() + QPoint(10, 0)
    user.click_pixel(manual.results.viewport(), link)
    best, _ = search(manual.pages.values(), "EPSG shapefile")[0]
    assert manual.shown == best.page and text.verticalScrollBar().value() > 0
    for _ in range(2):
        user.push(manual.back)
    assert manual.shown == "tutorial.md" and not manual.back.isEnabled()
