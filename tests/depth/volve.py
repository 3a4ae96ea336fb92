"""Volve's picks as wells and surfaces, and the simple depth conversion that ours is set against."""

import csv

import numpy as np

import tfgui
from tfgui.survey import ArraySurvey
from tfgui.survey.geometry import Geometry
from tfgui.wells.time_depth import rising
from tfgui.wells.well import TimeDepth, Well

TOPS = ("Ty Fm. Top", "SHETLAND GP. Top", "Draupne Fm. Top", "Hugin Fm. VOLVE Top")
OTHER_TOPS = ("Utsira Fm. Top", "Ekofisk Fm. Top", "Hod Fm. Top", "Heather Fm. Top", "Hugin Fm. VOLVE Base")
BIN = 10.0


def picks(data, top):
    """For each well's first pick of a top: X, Y, time and depth; and the well, stood upright through it."""
    with (data / "wells/volve/well-picks.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["TWT"] and row["TVDSS"] and row["EASTING"]]
    points, wells = [], {}
    for row in rows:
        if row["PICKS"] == top and (name := row["WELL"]) not in wells:
            own = np.array(
                [(0, 0), *((-float(r["TVDSS"]), float(r["TWT"]) / 1000) for r in rows if r["WELL"] == name)]
            )
            curve = TimeDepth(*own[rising(*own.T)].T, "tops")
            x, y, time, depth = (float(row[key]) for key in ("EASTING", "NORTHING", "TWT", "TVDSS"))
            points.append((x, y, time / 1000, -depth))
            wells[name] = Well(name, (x, y), bottom=4000, tops={top: -depth}, time_depth=curve)
    return np.array(points), list(wells.values())


def converted(points, wells, top):
    """On a surface that has each pick's time around its well, and holes elsewhere."""
    origin = points[:, :2].min(axis=0) - 2 * BIN
    columns, rows = ((points[:, :2] - origin) / BIN).T
    times = np.full((int(rows.max()) + 3, int(columns.max()) + 3), np.nan)
    times[np.rint(rows).astype(int), np.rint(columns).astype(int)] = points[:, 2]
    geometry = Geometry(tuple(origin - BIN), (0, BIN), (BIN, 0))
    return tfgui.to_depth(ArraySurvey(np.ones((*times.shape, 2)), 4, geometry=geometry), times, wells, top)


def simple_error(points):
    """Left out in turn: a straight line of depth on time, with residuals by inverse squared distance."""
    errors = []
    for n, (*place, time, depth) in enumerate(points):
        others = np.delete(points, n, axis=0)
        line = np.polyfit(others[:, 2], others[:, 3], 1)
        weights = 1 / (((others[:, :2] - place) ** 2).sum(axis=1) + 1e-6)
        left = np.average(others[:, 3] - np.polyval(line, others[:, 2]), weights=weights)
        errors.append(np.polyval(line, time) + left - depth)
    return float(np.sqrt(np.mean(np.square(errors))))
