# Sourced by run-gnome and run-kde: what every headless desktop needs. Both take COMMAND [ARGUMENT...], run it in a new
# session in a Debian root, and exit with its status, or with 125 if the desktop did not start.
#
#   DESKTOP_SIZE=1280x800      the size of each monitor
#   DESKTOP_MONITORS=1         how many there are
#   DESKTOP_SETUP=COMMANDS     shell commands to run in the session before the compositor starts
#   DESKTOP_PACKAGES=NAMES     more Debian packages to install
#   DESKTOP_RELEASE=bookworm   for run-kde: Debian 12, whose KWin 5.27 takes pictures without a GPU
#   DESKTOP_SHARE=FOLDER       a folder of the machine to show in the session
#
# The session's user is nobody when the caller is root. The daemons' logs are in $XDG_RUNTIME_DIR/logs.
set -euo pipefail
self=$(readlink -f "$0")
(($# > 0)) || { echo "usage: $0 COMMAND [ARGUMENT...]" >&2 && exit 2; }

START_SECONDS=180
COMMON_PACKAGES="libwayland-client0 libwayland-server0 libpixman-1-0 libxkbcommon0 xkb-data xdg-desktop-portal pipewire
  wireplumber dbus-daemon dbus-session-bus-common at-spi2-core libglib2.0-bin libgl1-mesa-dri libegl-mesa0 fonts-dejavu-core"

# Runs this script again in the root, and returns only there. Usage: enter_root PACKAGES COMMAND...
enter_root() {
  local root=desktops${DESKTOP_RELEASE:+-$DESKTOP_RELEASE}
  if [[ -z ${DESKTOP_INSIDE-} ]]; then
    exec "${self%/*}/../../../scripts/debian13" --root "$root" --release "${DESKTOP_RELEASE:-trixie}" \
      --install "$COMMON_PACKAGES $1 ${DESKTOP_PACKAGES-}" \
      ${DESKTOP_SHARE:+--share "$DESKTOP_SHARE"} env DESKTOP_INSIDE=1 DESKTOP_SIZE="${DESKTOP_SIZE:-1280x800}" \
      DESKTOP_MONITORS="${DESKTOP_MONITORS:-1}" DESKTOP_SETUP="${DESKTOP_SETUP-}" "$self" "${@:2}"
  fi
  ((EUID != 0)) || exec setpriv --reuid nobody --regid nogroup --clear-groups "$self" "${@:2}"
}

# Usage: start NAME COMMAND...
start() { "${@:2}" </dev/null >"$logs/$1.log" 2>&1 & }

# Usage: await WHAT COMMAND...     Gives up early if $compositor has ended.
await() {
  local end=$((SECONDS + START_SECONDS))
  until "${@:2}" >/dev/null 2>&1; do
    if ((SECONDS > end)) || ! kill -0 "${compositor:-$$}" 2>/dev/null; then
      echo "$0: $1 did not start" >&2
      tail -n 20 "$logs"/*.log >&2
      exit 125
    fi
    sleep 0.1
  done
}

# Usage: start_buses NAME_OF_THE_DESKTOP
start_buses() {
  export HOME=/run/session/home XDG_RUNTIME_DIR=/run/session/runtime USER=$(id -un) SHELL=/bin/bash
  export XDG_CURRENT_DESKTOP=$1 XDG_SESSION_TYPE=wayland WAYLAND_DISPLAY=wayland-0 GSK_RENDERER=cairo LIBGL_ALWAYS_SOFTWARE=1
  export DBUS_SESSION_BUS_ADDRESS=unix:path=$XDG_RUNTIME_DIR/bus DBUS_SYSTEM_BUS_ADDRESS=unix:path=/run/session/system-bus
  logs=$XDG_RUNTIME_DIR/logs
  install -d -m 700 "$HOME" "$XDG_RUNTIME_DIR" "$logs"
  # A desktop needs a system bus, but no service on it.
  cat >/run/session/system.conf <<CONF
<busconfig>
  <listen>$DBUS_SYSTEM_BUS_ADDRESS</listen>
  <auth>EXTERNAL</auth>
  <policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>
</busconfig>
CONF
  start system-bus dbus-daemon --nofork --config-file=/run/session/system.conf
  start session-bus dbus-daemon --nofork --session --address="$DBUS_SESSION_BUS_ADDRESS"
  await "the buses" test -S /run/session/system-bus -a -S "$XDG_RUNTIME_DIR/bus"
}

run_setup() {
  bash -ec "$DESKTOP_SETUP" </dev/null >&2 || { echo "$0: DESKTOP_SETUP failed" >&2 && exit 125; }
}

start_pipewire() {
  start pipewire pipewire
  await PipeWire test -S "$XDG_RUNTIME_DIR/pipewire-0"
  start wireplumber wireplumber
}

await_portal() {
  await "the portal" gdbus call --session -d org.freedesktop.portal.Desktop -o /org/freedesktop/portal/desktop \
    -m org.freedesktop.DBus.Properties.Get org.freedesktop.portal.RemoteDesktop version
}
