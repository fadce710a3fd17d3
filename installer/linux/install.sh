#!/bin/sh
# Adds this folder to the user's menu, file types and ~/.local/bin. With --remove, takes it out.
# The folder stays where it is, and nobody's plans or settings are touched.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
share=${XDG_DATA_HOME:-$HOME/.local/share}
command=$HOME/.local/bin/baqcasp
entry=$share/applications/baqcasp.desktop
icon=$share/icons/hicolor/scalable/apps/baqcasp.svg
type=$share/mime/packages/baqcasp.xml

if [ "${1:-}" = --remove ]; then
    rm -f "$command" "$entry" "$icon" "$type"
    echo "Removed from the menu. You can now delete $here."
else
    for file in "$command" "$entry" "$icon" "$type"; do mkdir -p "$(dirname "$file")"; done
    ln -sf "$here/baqcasp" "$command"
    cp -f "$here/baqcasp.svg" "$icon"
    cp -f "$here/baqcasp.xml" "$type"
    { grep -v '^Exec=' "$here/baqcasp.desktop"; printf 'Exec="%s" %%F\n' "$here/baqcasp"; } >"$entry"
    echo "BAQCASP Desktop is in the menu, and runs from $here."
fi
update-mime-database "$share/mime" 2>/dev/null || true
update-desktop-database "$share/applications" 2>/dev/null || true
