#!/bin/sh
# Install tfgui for this user: the app, its menu entry, its file types and the command. Needs no root.
set -eu

fail() {
  printf 'tfgui: %s\n' "$1" >&2
  exit 2
}

[ $# -eq 0 ] || fail "The installer takes no arguments. It installs in \$XDG_DATA_HOME, or ~/.local/share."
source=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd -P)
data=${XDG_DATA_HOME:-$HOME/.local/share}
app=$data/tfgui
command=$HOME/.local/bin/tfgui
icons=$data/icons/hicolor/512x512/apps

[ -x "$source/tfgui" ] || fail "The app is not beside this script. Unpack the whole archive, and run it there."
[ ! -e "$app" ] || [ -d "$app/_internal/tfgui" ] || fail "$app is in the way, and is not tfgui. Move it."
mkdir -p "$data/applications" "$data/mime/packages" "$icons" "${command%/*}"

if [ "$source" != "$(cd "$app" 2>/dev/null && pwd -P)" ]; then
  # An older version stays until the new one is complete.
  new=$(mktemp -d "$app.XXXXXX")
  trap 'rm -rf "$new"' EXIT
  trap 'exit 130' INT TERM
  cp -RP "$source/." "$new"
  chmod -R u+w "$new"
  [ ! -e "$app" ] || { chmod -R u+w "$app" && rm -rf "$app"; }
  mv "$new" "$app"
fi

# A desktop entry escapes twice: once inside the quotes, and once for the file.
quoted=$(printf '%s' "$app/tfgui" | sed -e 's/[\\"`$]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
{
  cat "$app/_internal/tfgui.desktop"
  printf 'Exec="%s" %%F\n' "$quoted"
} >"$data/applications/tfgui.desktop"
cp "$app/_internal/tfgui.xml" "$data/mime/packages/"
cp "$app/_internal/tfgui/resources/icon.png" "$icons/tfgui.png"
touch "$data/icons/hicolor"
update-mime-database "$data/mime" 2>/dev/null || echo "Without shared-mime-info, a double click will not open files."
update-desktop-database "$data/applications" 2>/dev/null || true

if [ -e "$command" ] && [ "$(readlink "$command")" != "$app/tfgui" ]; then
  printf '%s is another program, and is left as it is.\n' "$command"
  command=$app/tfgui
else
  ln -sf "$app/tfgui" "$command"
fi

echo "Trying the app, and preparing its demo."
trial=$(mktemp -d)
trap 'rm -rf "$trial"' EXIT
"$app/tfgui" --screenshot "$trial/window.png" || fail "The app is installed, but did not start. See above."

printf 'Installed. Start tfgui from the menu, or run %s\nTo remove it, run %s\n' "$command" "$app/uninstall.sh"
