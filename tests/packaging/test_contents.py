import shutil
import sys

import pytest
from contents import check_linked, wanted

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux takes libraries from the system")


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        ("PySide6/Qt/lib/libQt6Widgets.so.6", True),
        ("PySide6/Qt6Widgets.dll", True),
        ("PySide6/Qt/lib/QtWidgets.framework/Versions/A/QtWidgets", True),
        ("PySide6/QtWidgets.abi3.so", True),
        ("PySide6/QtWidgets.pyd", True),
        ("PySide6/Qt/plugins/platforms/libqxcb.so", True),
        ("PySide6/plugins/platforms/qwindows.dll", True),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
        ("PySide6/Qt/lib/libQt6VirtualKeyboard.so.6", False),
        ("PySide6/Qt6Lottie.dll", False),
        ("PySide6/Qt/lib/QtQuick.framework/Resources/Info.plist", False),
        ("PySide6/plugins/platforminputcontexts/qtvirtualkeyboardplugin.dll", False),
        ("PySide6/Qt/translations/qtbase_de.qm", False),
    ],
)
def test_only_the_parts_of_qt_in_use_are_bundled(place, expected):
    assert wanted((place, f"/environment/site-packages/{place}", "BINARY")) is expected


def test_a_link_goes_with_its_target():
    assert wanted(("QtCore", "PySide6/Qt/lib/QtCore.framework/Versions/A/QtCore", "SYMLINK"))
    assert not wanted(("QtQml", "PySide6/Qt/lib/QtQml.framework/Versions/A/QtQml", "SYMLINK"))


@on_linux
def test_a_system_library_is_bundled_only_if_it_is_listed():
    names = ["libxcb-cursor.so.0", "libreadline.so.8", "libstdc++.so.6"]
    assert [name for name in names if wanted((name, f"/usr/lib/{name}", "BINARY"))] == names[:1]


@on_linux
@pytest.mark.skipif(not shutil.which("objdump"), reason="needs binutils")
def test_a_binary_that_could_not_load_stops_the_build():
    import shiboken6

    module = ("shiboken6/Shiboken.abi3.so", shiboken6.Shiboken.__file__, "EXTENSION")
    with pytest.raises(SystemExit, match=r"Shiboken\.abi3\.so needs libshiboken6"):
        check_linked([module])
