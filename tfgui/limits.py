"""The most that one request may ask. Each is far above real use, and is checked before any work.

`docs/limits.md` states them all, and a test holds it to these values.
"""

from tfgui.errors import Refusal

OUTPUT_FREQUENCIES = 500  # each is a file as large as the survey
FREQUENCIES = 20_000  # rows of one transform
LOWEST_FREQUENCY = 0.001  # Hz or cycles/km, apart from zero; less on traces longer than a second
NARROWEST_BAND = 0.01  # Hz or cycles/km; less if all frequencies are below 10
NYQUISTS = 10  # the widest band, and the highest top of a spectrum
MASKS = 1_000
MASK_CORNERS = 100_000  # of all polygons together
LINE_NUMBER = 2**31 - 1  # the most that a SEG-Y header holds
PICK_SPAN = 10_000_000  # line numbers between the corners of one pick
PICKS = 10_000  # points, polylines and polygons in a project
PICK_CORNERS = 1_000_000  # of all those together
LINE_CORNERS = 10_000  # of an arbitrary line
LAYER_CLICKS = 1_000
BODY_CLICKS = 1_000  # of one body, to add to it or to take parts out
TRACKING_SEEDS = 100_000
LARGEST_NUMBER = 1e12  # on the command line, and among a project's settings
SPACING = 0.001, 10_000  # m between receivers
HORIZON_GB = 1  # of a file
HORIZONS = 500  # in a file
GRIDS = 50  # in a file
GRID_NODES = 100_000_000
HORIZON_PICKS = 250_000_000  # in all the horizons of a file, once they are on the survey
SHEET_CELLS = 20_000_000  # of a workbook
WELL_FILE_MB = 200
WELLS = 20_000  # in a file, and in one import
STICK_POINTS = 1_000_000  # lines in a file of fault sticks
IMPORTED_SHAPES = 1_000  # of a shapefile, on the survey
IMPORTED_CORNERS = 200_000  # of all those together


def check_count(count: int, limit: int, things: str) -> None:
    """Refuse a request for more of something than its limit allows."""
    if count > limit:
        raise Refusal(f"There are {count:,} {things}, and the limit is {limit:,}. Use fewer at a time.")
