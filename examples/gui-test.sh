#!/bin/sh
# Tests a GTK program without a desktop and without a sleep: starts it, waits, clicks, types, and compares its
# window with baseline.png in the current folder. The first run writes that file: look at it, and keep it.
set -eu

[ "${1-}" = inside ] || exec wltk serve --size 800x600 --timeout 2m -- "$0" inside

# The user's theme and settings stay out of the picture.
export GTK_THEME=Adwaita GSETTINGS_BACKEND=memory LC_ALL=C.UTF-8

answer=$(mktemp)
trap 'rm -f "$answer"' EXIT
zenity --forms --title=Guest --text='Who is coming?' --add-entry=Name --add-entry=City --width=400 >"$answer" &

wltk wait window title=Guest
# It ends on a button, since the cursor of an entry would blink.
wltk input -w Guest click 150,132 type 'Zürich' click 150,92 type 'Zoë' key tab key tab
wltk wait idle -w Guest

if [ ! -e baseline.png ]; then
  wltk shot -w Guest baseline.png
  echo "wrote baseline.png"
fi
wltk shot -w Guest --compare baseline.png --diff diff.png

wltk input key tab key enter
wait $!
[ "$(cat "$answer")" = 'Zoë|Zürich' ]
echo passed
