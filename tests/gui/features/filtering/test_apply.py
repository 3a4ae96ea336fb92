import time

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QLineEdit

from tests.gui.features.filtering.bench import REMOVED, RESULT
from tfgui import open_survey
from tfgui.filters.filter_recipe import BaseRecipe
from tfgui.gui.features.filtering import filter_files


def test_the_whole_file_is_written_as_previewed_and_opened(processor, shots_file, tmp_path):
    processor.open(shots_file)
    previews = []
    for _ in range(2):
        previews.append((processor.shown(RESULT), processor.shown(REMOVED)))
        processor.press("X")
    processor.push(processor.panel.with_removed)
    processor.apply(tmp_path / "out.sgy")
    for name, parts in zip(("out", "out_removed"), zip(*previews, strict=True), strict=True):
        assert np.array_equal(open_survey(tmp_path / f"{name}.sgy").traces(), np.concatenate(parts))
    assert {entry.name for entry in processor.state.project.surveys} == {"shots", "out", "out_removed"}
    assert processor.state.entry.name == "shots"
    processor.push(processor.window.notice.offer)
    processor.command("Section")
    processor.choose(processor.dock("section").shows, "RGB")
    assert processor.state.entry.name == "out" and processor.picture("section").values.channels.any()


def test_one_inline_is_written_as_previewed_whichever_way_the_section_runs(processor, tones_file, tmp_path):
    processor.drop(tones_file)
    processor.state.without_undo(direction="crossline", inline=3)
    processor.command("Filter")
    preview = processor.shown(RESULT)
    processor.choose(processor.panel.scope, "Inline 3 only")
    processor.apply(tmp_path / "one.sgy")
    written = open_survey(tmp_path / "one.sgy")
    assert np.array_equal(written.traces(), preview) and list(written.ilines) == [3]


def test_no_input_and_no_unasked_file_is_overwritten(
    processor, noisy_file, tones_file, tmp_path, monkeypatch
):
    processor.drop(tones_file)
    processor.open(noisy_file)
    (tmp_path / "out_removed.sgy").write_text("mine")
    before = {path: path.read_bytes() for path in (noisy_file, tones_file, tmp_path / "out_removed.sgy")}
    for target in (noisy_file, tones_file, tmp_path / "out.sgy"):
        monkeypatch.setattr(
            processor.app, "ask_export", lambda *arguments, target=target: arguments[-1](target)
        )
        filter_files.apply(processor.app, whole=True, with_removed=True)
        processor.wait()
    assert ["never overwritten" in problem for problem in processor.problems] == [True, True, False]
    assert all(path.read_bytes() == content for path, content in before.items())


def test_cancel_leaves_no_file(processor, shots_file, tmp_path, monkeypatch, qtbot):
    processor.open(shots_file)

    def endless(*_, progress, **__):
        while True:
            progress(0.5)
            time.sleep(0.01)

    monkeypatch.setattr(BaseRecipe, "apply", endless)
    processor.push(processor.panel.apply)
    field = processor.dialog(QFileDialog).findChild(QLineEdit, "fileNameEdit")
    assert field.text() == "shots_filtered.sgy"
    field.setText(str(tmp_path / "out.sgy"))
    QTest.keyClick(field, Qt.Key.Key_Return)
    status = processor.window.status
    qtbot.waitUntil(lambda: status.cancel.isVisible() and "Filtering shots" in status.doing.text())
    processor.push(status.cancel)
    assert not list(tmp_path.iterdir()) and len(processor.state.project.surveys) == 1
