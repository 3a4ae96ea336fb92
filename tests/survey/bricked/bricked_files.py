"""Small ZGY and VDS files, written by their formats' own libraries."""

import warnings

import numpy as np
import pytest

CORNERS = ((1000, 5000), (1000, 7000), (1500, 5000), (1500, 7000))


def write_zgy(path, cube, **more):
    with warnings.catch_warnings(action="ignore"):
        api = pytest.importorskip("openzgy.api")
        usual = {"zstart": 100, "zinc": 4, "zunitname": "ms", "annotstart": (10, 200), "annotinc": (1, 2)}
        given = usual | {"corners": CORNERS, "hunitname": "m"} | more
        given["datatype"] = api.SampleDataType[given.get("datatype", "float")]
        for key in given.keys() & {"zunitdim", "hunitdim"}:
            given[key] = api.UnitDimension[given[key]]
        with api.ZgyWriter(str(path), size=cube.shape, **given) as writer:
            writer.write((0, 0, 0), np.ascontiguousarray(cube, np.float32))
    return path


def write_vds(
    path,
    cube,
    order=(2, 1, 0),
    names=("Inline", "Crossline", "Sample"),
    unit="ms",
    present=None,
    xy_unit=None,
):
    """`order` gives the cube's axes as the file has them, the fastest first."""
    vds = pytest.importorskip("openvds")
    layouts, channel = vds.VolumeDataLayoutDescriptor, vds.VolumeDataChannelDescriptor
    layout = layouts(
        layouts.BrickSize.BrickSize_32,
        0,
        0,
        4,
        layouts.LODLevels.LODLevels_None,
        layouts.Options.Options_None,
    )
    axes = [
        vds.VolumeDataAxisDescriptor(count, name, each, first, first + step * (count - 1))
        for count, name, each, first, step in zip(
            cube.shape, names, ("", "", unit), (10, 200, 100), (1, 2, 4), strict=True
        )
    ]
    one = channel.Components.Components_1
    channels, arrays = [channel(channel.Format.Format_R32, one, "Amplitude", "", -1, 1)], [cube]
    if present is not None:
        mapping, flags = vds.VolumeDataMapping.PerTrace, channel.Flags.DiscreteData
        channels.append(channel(channel.Format.Format_U8, one, "Trace", "", 0, 1, mapping, flags))
        arrays.append(present[..., None])
    metadata = vds.MetadataContainer()
    if xy_unit is not None:
        for key, pair in {
            "Origin": (1e5, 2e5),
            "InlineSpacing": (0, 80),
            "CrosslineSpacing": (40, 0),
        }.items():
            metadata.setMetadataDoubleVector2("SurveyCoordinateSystem", key, pair)
        metadata.setMetadataString("SurveyCoordinateSystem", "Unit", xy_unit)
    options = vds.VDSFileOpenOptions(str(path))
    handle = vds.create(options, layout, [axes[n] for n in order], channels, metadata)
    manager = vds.getAccessManager(handle)
    for number, array in enumerate(arrays):
        pages = manager.createVolumeDataPageAccessor(
            vds.DimensionsND.Dimensions_012, 0, number, 8, manager.AccessMode.AccessMode_Create, 1024
        )
        for chunk in range(pages.getChunkCount()):
            page = pages.createPage(chunk)
            low, high = page.getMinMax()
            part = array.transpose(order[::-1])[tuple(slice(low[n], high[n]) for n in (2, 1, 0))]
            np.array(page.getWritableBuffer(), copy=False)[:] = part
            page.release()
        pages.commit()
    vds.close(handle)
    return path
