#!/bin/sh
# Remove what install.sh installed. Projects, settings and caches stay.
set -eu

data=${XDG_DATA_HOME:-$HOME/.local/share}
app=$data/tfgui
command=$HOME/.local/bin/tfgui

if [ ! -d "$app/_internal/tfgui" ]; then
  printf 'tfgui: Nothing is installed in %s\n' "$app" >&2
  exit 2
fi
[ "$(readlink "$command")" != "$app/tfgui" ] || rm "$command"
rm -f "$data/applications/tfgui.desktop" "$data/mime/packages/tfgui.xml"
rm -f "$data/icons/hicolor/512x512/apps/tfgui.png"
chmod -R u+w "$app"
rm -rf "$app"
update-mime-database "$data/mime" 2>/dev/null || true
update-desktop-database "$data/applications" 2>/dev/null || true
echo "tfgui is removed. Your projects and settings are kept."
