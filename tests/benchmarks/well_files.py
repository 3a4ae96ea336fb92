"""The processor time to import many wells: a table each of heads, surveys, checkshots and tops."""

import tempfile
import time
from pathlib import Path

from tfgui.project.well_import import import_wells

COUNTS = (100, 1_000, 10_000)


def write_field(folder, count):
    """Each well has a head, 10 stations, 5 checkshots and 5 tops."""
    tables = {
        "heads": ("X,Y,KB (m)", lambda n: [f"{451000 + 50 * (n % 100)},{6210000 + 50 * (n // 100)},25"]),
        "surveys": ("MD (m),Inc,Azi", lambda n: [f"{200 * i},{2 * i},{n % 300 + 10}" for i in range(10)]),
        "checkshots": ("MD (m),TWT (ms)", lambda _: [f"{350 * i},{300 * i}" for i in range(1, 6)]),
        "tops": ("Top,MD (m)", lambda n: [f"Sand {i},{300 * i + n % 50}" for i in range(1, 6)]),
    }
    for name, (headings, rows) in tables.items():
        lines = (f"W-{n},{row}\n" for n in range(count) for row in rows(n))
        (folder / f"{name}.csv").write_text(f"Well,{headings}\n{''.join(lines)}")
    return [folder / f"{name}.csv" for name in tables]


def seconds(paths, count):
    start = time.process_time()
    assert len(import_wells(paths, "survey").wells) == count
    return time.process_time() - start


def main():
    print(
        "| Wells | Heads alone | With surveys, checkshots and tops | For each of those wells "
        "|\n|---|---|---|---|"
    )
    for count in COUNTS:
        with tempfile.TemporaryDirectory() as folder:
            paths = write_field(Path(folder), count)
            heads, whole = seconds(paths[:1], count), seconds(paths, count)
        print(f"| {count:,} | {heads:.2f} s | {whole:.1f} s | {1000 * whole / count:.1f} ms |")


if __name__ == "__main__":
    main()
