"""Solve the layers of equal samples, faults and settings once in a run of the tests."""

import hashlib
from dataclasses import replace

from tfgui.interpret.cache import Cache
from tfgui.interpret.layers.stack_solver import StackSolver
from tfgui.progress import silent

_solve, _solved = StackSolver.solve, Cache(300 * 2**20)


def _solve_once(solver, progress, rough=False):
    inputs = solver._read(silent).tobytes() + solver._cuts.tobytes()
    key = hashlib.sha256(inputs).digest(), solver._axis, solver._shape, solver._stride, rough
    stack = _solved.get(key, lambda: _solve(solver, progress, rough))
    progress(1)
    return replace(stack, grid=solver._grid)


def remember_stacks(monkeypatch):
    monkeypatch.setattr(StackSolver, "solve", _solve_once)
