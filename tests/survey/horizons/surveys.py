"""Small blank surveys, and a surface whose value is known everywhere."""

import numpy as np

from tfgui.survey import open_survey, write_segy

ILINES, XLINES = np.arange(210, 231), np.arange(640, 671)
ORIGIN = 451000.0, 6210000.0


def coordinates(inline, crossline, angle=30.0, bins=(25.0, 25.0)):
    along, across = (crossline - XLINES[0]) * bins[1], (inline - ILINES[0]) * bins[0]
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    return ORIGIN[0] + along * cos - across * sin, ORIGIN[1] + along * sin + across * cos


def mesh(first, second):
    return np.meshgrid(first, second, indexing="ij")


def volume(folder, ilines=ILINES, xlines=XLINES, to_xy=coordinates, t0=0.0, dt=0.02, samples=151, **options):
    inline, crossline = (axis.ravel() for axis in mesh(ilines, xlines))
    x, y = to_xy(inline, crossline) if to_xy else (None, None)
    path = folder / f"survey{len(list(folder.iterdir()))}.sgy"
    traces = np.ones((inline.size, samples), np.float32)
    write_segy(path, traces, dt, t0=t0, ilines=inline, xlines=crossline, x=x, y=y)
    return open_survey(path, **options)


def plane(x, y):
    """Milliseconds. Any linear interpolation of a plane is exact."""
    return 1500 + 0.04 * (x - ORIGIN[0]) - 0.025 * (y - ORIGIN[1])


def truth(survey):
    """The plane at a survey's traces, in ms."""
    return plane(*survey.geometry.to_xy(*mesh(survey.ilines, survey.xlines)))


def rows(template, *columns):
    return "".join(template.format(*row) + "\n" for row in zip(*map(np.ravel, columns), strict=True))


def zmap(x, y, z, null=-99999.0, name="TopSand"):
    """`z` is (x, y), both ascending."""
    lines = [
        f"@{name}, GRID, 4",
        f"15, {null}, , 4, 1",
        f"{len(y)}, {len(x)}, {x[0]}, {x[-1]}, {y[0]}, {y[-1]}",
    ]
    lines += ["0.0, 0.0, 0.0", "@"]
    for column in np.nan_to_num(z, nan=null)[:, ::-1]:
        lines += ["".join(f"{value:15.4f}" for value in column[at : at + 4]) for at in range(0, len(y), 4)]
    return "\n".join(lines) + "\n"


def cps3(x, y, z, by_rows=False):
    lines = ["FSASCI 0 1 COMPUTED 0 0.1E+31", "FSATTR 0 0", f"FSLIMI {x[0]} {x[-1]} {y[0]} {y[-1]} 0 3000"]
    lines += [f"FSNROW {len(y)} {len(x)}", f"FSXINC {x[1] - x[0]} {y[1] - y[0]}", "->TopSand"]
    values = (z[:, ::-1].T if by_rows else z[:, ::-1]).ravel()
    words = ["0.1E+31" if np.isnan(value) else f"{value:.4f}" for value in values]
    return "\n".join(lines + [" ".join(words[at : at + 5]) for at in range(0, len(words), 5)]) + "\n"


def irap(origin, steps, angle, shape):
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    along, across = np.meshgrid(np.arange(shape[0]) * steps[0], np.arange(shape[1]) * steps[1])
    z = plane(origin[0] + along * cos - across * sin, origin[1] + along * sin + across * cos).ravel()
    lines = [
        f"-996 {shape[1]} {steps[0]} {steps[1]}",
        f"{origin[0]} {origin[0] + along[0, -1]} {origin[1]} {origin[1] + across[-1, 0]}",
        f"{shape[0]} {angle} {origin[0]} {origin[1]}",
        "0 0 0 0 0 0 0",
    ]
    return (
        "\n".join(lines + [" ".join(f"{v:.4f}" for v in z[at : at + 6]) for at in range(0, len(z), 6)]) + "\n"
    )


def iesx(name, x, y, z, inline, crossline, segment=0):
    row = "{0:16.8E}{1:16.8E}" + f"{segment:3d} 14"
    row += "{2:9.2f}{4:10.2f}{4:10.2f}{4:5d} 3.4028235E+38 I{3:7d} XX"
    head = f"PROFILE {name:17}TYPE 1  4{'':40}3d_ci7m.ifdf     m  ms\nSNAPPING PARAMETERS 5     0 1\n"
    return head + rows(row, x, y, z, inline, crossline) + "EOD\n"


def layouts():
    """The plane over the default survey, in every layout."""
    east, north = np.arange(450700.0, 451750, 50), np.arange(6209950.0, 6210900, 40)
    gridded = plane(*mesh(east, north))
    dashes = "# - - - - - - - - - -\n"
    return {
        "lines": rows("{} {} {:.3f}", INLINE, CROSSLINE, Z),
        "seconds": rows("{:.1f} {:.1f} {:.6f}", INLINE, CROSSLINE, Z / 1000),
        "xyz": rows("{:.2f} {:.2f} {:.3f}", X, Y, -Z),
        "csv": "X,Y,TWT\n" + rows("{:.2f},{:.2f},{:.3f}", X, Y, Z),
        "decisionspace": "@File_Version: 4\n#Horizon_name____-> TopSand\n"
        + rows("{} {} {:.2f} {:.2f} {:.3f}", INLINE, CROSSLINE, X, Y, Z)
        + "EOD\n",
        "opendtect": '# "Inline"\t"Crossline"\t"Z"\t"Amplitude"\n'
        + dashes
        + rows("{}\t{}\t{:.3f}\t1e30", INLINE, CROSSLINE, Z),
        "opendtect-all": "# 1: X\n# 2: Y\n# 3: Inline\n# 4: Crossline\n# 5: Z\n"
        + dashes
        + rows("{:.2f}\t{:.2f}\t{}\t{}\t{:.3f}", X, Y, INLINE, CROSSLINE, Z),
        "opendtect-bare": rows("{:.2f}\t{:.2f}\t{}\t{}\t{:.3f}\t0.8", X, Y, INLINE, CROSSLINE, Z),
        "opendtect-named": rows('"Top Sand"\t{}\t{}\t{:.3f}', INLINE, CROSSLINE, Z),
        "charisma": rows("INLINE :{:7} XLINE :{:7}{:16.5f}{:16.5f}{:13.5f}", INLINE, CROSSLINE, X, Y, Z),
        "iesx": iesx("TopSand", X, Y, Z, INLINE, CROSSLINE),
        "zmap": zmap(east, north, gridded),
        "irap": irap((450500.0, 6211200.0), (40.0, -30.0), 10.0, (40, 55)),
        "cps3": cps3(east, north, gridded),
    }


INLINE, CROSSLINE = mesh(ILINES, XLINES)
X, Y = coordinates(INLINE, CROSSLINE)
Z = plane(X, Y)


def assert_reads(horizon, milliseconds, atol=0.01):
    np.testing.assert_allclose(horizon.times * 1000, milliseconds, rtol=0, atol=atol)
