"""The window under random use, against a model: nothing goes that the user did not visibly remove."""

import os
import random

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.surveys import tone_cube

SEED, STEPS = map(int, os.environ.get("TFGUI_RANDOM_USE", "1,50").split(","))  # set it for a longer run
GRIDS = {"tones": "here", "monitor": "here", "elsewhere": "there"}


def things(project):
    """All the user's work, each piece as its owner's id and its content."""
    found = {(pick.id, pick.points) for pick in project.picks}
    found |= {(capture.id, capture.caption) for capture in project.captures}
    found |= {(body.id, body.seeds) for body in project.bodies}
    for horizon in project.horizons:
        found |= {(horizon.id, tuple(node)) for node in np.argwhere(np.isfinite(horizon.grid.times)).tolist()}
        found.add((horizon.id, "itself"))
    return found


class Wanderer:
    """Each move returns the ids whose work it may remove."""

    def __init__(self, user, folder, seed):
        self.user, self.state, self.random = user, user.state, random.Random(seed)
        self.file = folder / "day.tfproj"
        self.past, self.future = [], []  # the work before each edit, and before each undo
        self.grids = {}  # on which each item was made

    @property
    def work(self):
        return things(self.state.project)

    @property
    def grid(self):
        return GRIDS[self.state.entry.name]

    def show(self, tab):
        self.user.click_tab(tab)

    def point(self):
        self.show("Section")
        self.user.press("P")
        self.user.click("map", self.random.randint(101, 114), self.random.randint(13, 31))

    def pick(self):
        self.show("Section")
        self.user.press("H")
        self.user.click("section", self.random.randint(102, 114), 345)

    def body(self):
        self.show("Section")
        self.user.command("New body")
        self.user.click("map", self.random.randint(101, 114), self.random.randint(15, 31))

    def capture(self):
        self.user.press("C")

    def next_line(self):
        self.user.command(self.random.choice(["Next line", "Previous line"]))

    def switch_tab(self):
        self.show(self.random.choice(["Survey", "Report", "Report", "Section", "Compare"]))

    def switch_survey(self):
        self.show("Survey")
        self.user.click_row(self.random.choice(list(GRIDS)))
        self.user.dock("map").canvas.setFocus()  # Delete on the row itself would ask to close it
        self.state.without_undo(selected=None)

    def select(self):
        tray, here = self.user.dock("report"), self.state.project.here(self.state.project.drawn)
        if self.seen(tray.cards) and self.state.project.captures:
            self.user.push(tray.cards.viewport())
        elif here:
            self.show("Survey")
            self.user.click_row(self.random.choice(here).name)

    def seen(self, widget):
        return not widget.visibleRegion().isEmpty()

    def delete(self):
        cards, selected = self.user.dock("report").cards, self.state.selected
        self.user.window.activateWindow()
        on_cards = QApplication.focusWidget() is cards and self.seen(cards)
        allowed = {self.state.project.captures[cards.currentRow()].id} if on_cards else set()
        if not on_cards and self.grids.get(selected) == self.grid:
            allowed.add(selected)
        self.user.key(Qt.Key.Key_Delete)
        return allowed

    def _travel(self, command, source, target):
        assert self.user.window.commands[command].isEnabled() == bool(source)
        if source:
            target.append(before := self.work)
            self.user.command(command)
            assert self.work == source.pop()
            changed = {owner for owner, _ in before ^ self.work}
            assert all(self.grids.get(owner, self.grid) == self.grid for owner in changed), "unseen"
            return changed
        return None

    def undo(self):
        return self._travel("Undo", self.past, self.future)

    def redo(self):
        return self._travel("Redo", self.future, self.past)

    def save(self):
        self.user.command("Save project")

    def reopen(self):
        self.user.drop(self.file)
        if self.user.asked:
            self.user.answer("Save")
        self.past, self.future = [], []

    def step(self):
        moves = ["point", "pick", "capture", "delete", "delete", "undo", "switch_tab", "select"] * 2
        move = self.random.choice(
            [*moves, "redo", "next_line", "body", "body", "save", "reopen", *["switch_survey"] * 3]
        )
        before, project = self.work, self.state.project
        allowed = getattr(self, move)() or set()
        assert {owner for owner, _ in before - self.work} <= allowed, move
        assert not self.user.problems and not self.user.asked, move
        if move in ("point", "pick", "body", "capture") or (move == "delete" and before != self.work):
            assert self.state.project != project, move
            self.past.append(before)
            self.future.clear()
        for item in self.state.project.drawn:
            self.grids.setdefault(item.id, self.grid)


def test_nothing_goes_that_the_user_did_not_visibly_remove(tones, tmp_path):
    tones.drop(tone_cube(tmp_path / "elsewhere.sgy", turned=40))
    tones.state.without_undo(follow=False, map_shows="amplitude")
    tones.drop(tone_cube(tmp_path / "monitor.sgy"))
    tones.state.without_undo(map_shows="amplitude")
    wanderer = Wanderer(tones, tmp_path, SEED)
    tones.command("Save project")
    tones.name_file(wanderer.file)
    most = 0
    for _ in range(STEPS):
        wanderer.step()
        most = max(most, len(wanderer.work))
    assert most > 3
