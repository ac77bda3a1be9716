// Lets wltk list and control windows, over the session bus. It does nothing else.

import Gio from "gi://Gio";
import GLib from "gi://GLib";
import Meta from "gi://Meta";
import { Extension } from "resource:///org/gnome/shell/extensions/extension.js";
import * as Main from "resource:///org/gnome/shell/ui/main.js";

const INTERFACE = `<node><interface name="org.wltk.Windows1">
  <method name="List"><arg direction="out" type="s" name="json"/></method>
  <method name="Act">
    <arg type="u" name="id"/><arg type="s" name="action"/><arg type="i" name="first"/><arg type="i" name="second"/>
  </method>
  <signal name="Changed"/>
</interface></node>`;

const PROPERTIES = ["title", "wm-class", "minimized", "fullscreen", "maximized-horizontally", "maximized-vertically"];
const SIGNALS = [
  "shown",
  "unmanaged",
  "position-changed",
  "size-changed",
  ...PROPERTIES.map((name) => `notify::${name}`),
];
const { MENU, DROPDOWN_MENU, POPUP_MENU, TOOLTIP, COMBO, DESKTOP, DOCK } = Meta.WindowType;
/** GNOME 49 maximizes both ways without being told. */
const BOTH_WAYS = Meta.Window.prototype.is_maximized ? [] : [Meta.MaximizeFlags.BOTH];

const ACTIONS = {
  focus: (window) => Main.activateWindow(window, global.display.get_current_time_roundtrip()),
  close: (window) => window.delete(global.display.get_current_time_roundtrip()),
  minimize: (window) => window.minimize(),
  fullscreen: (window) => window.make_fullscreen(),
  maximize(window) {
    window.unmake_fullscreen();
    window.maximize(...BOTH_WAYS);
  },
  restore(window) {
    window.unminimize();
    window.unmake_fullscreen();
    window.unmaximize(...BOTH_WAYS);
  },
  move(window, x, y) {
    const [frame, content] = [window.get_frame_rect(), contentOf(window)];
    window.move_frame(true, x + frame.x - content.x, y + frame.y - content.y);
  },
  resize(window, width, height) {
    const [frame, content] = [window.get_frame_rect(), contentOf(window)];
    const size = [width + frame.width - content.width, height + frame.height - content.height];
    window.move_resize_frame(true, frame.x, frame.y, ...size);
  },
};

function plain({ x, y, width, height }) {
  return { x, y, width, height };
}

/** Without the title bar that GNOME gives an X11 window. */
function contentOf(window) {
  const isFramed = window.decorated && window.get_client_type() === Meta.WindowClientType.X11;
  return isFramed ? window.frame_rect_to_client_rect(window.get_frame_rect()) : window.get_frame_rect();
}

function kindOf(window) {
  const type = window.get_window_type();
  if ([DESKTOP, DOCK].includes(type)) return "layer";
  const isPopup = window.is_override_redirect() || [MENU, DROPDOWN_MENU, POPUP_MENU, TOOLTIP, COMBO].includes(type);
  return isPopup ? "popup" : "window";
}

function report(window) {
  const states = {
    activated: window.has_focus(),
    maximized: window.maximized_horizontally && window.maximized_vertically,
    fullscreen: window.is_fullscreen(),
    minimized: window.minimized,
  };
  return {
    key: window.get_stable_sequence(),
    kind: kindOf(window),
    title: window.get_title() ?? "",
    appId: window.get_wm_class() ?? "",
    pid: window.get_pid(),
    parent: window.get_transient_for()?.get_stable_sequence() ?? null,
    geometry: plain(contentOf(window)),
    bufferGeometry: plain(window.get_buffer_rect()),
    states: Object.keys(states).filter((name) => states[name]),
  };
}

/** A window has no size until its program has drawn it. */
function drawnWindows() {
  return global.display.list_all_windows().filter((window) => window.get_frame_rect().width > 0);
}

export default class WltkWindows extends Extension {
  #service = null;
  #announcement = 0;

  enable() {
    this.#service = Gio.DBusExportedObject.wrapJSObject(INTERFACE, this);
    this.#service.export(Gio.DBus.session, "/org/wltk/Windows");
    global.display.connectObject("window-created", (_display, window) => this.#watch(window), this);
    global.display.connectObject("notify::focus-window", () => this.#announce(), this);
    for (const window of global.display.list_all_windows()) this.#watch(window);
  }

  disable() {
    for (const source of [global.display, ...global.display.list_all_windows()]) source.disconnectObject(this);
    if (this.#announcement) GLib.source_remove(this.#announcement);
    // Whoever is waiting asks again, and so learns that the extension has gone.
    this.#service.emit_signal("Changed", null);
    this.#service.unexport();
    this.#service = null;
    this.#announcement = 0;
  }

  List() {
    const reports = drawnWindows().map(report);
    return JSON.stringify(reports.sort((a, b) => a.key - b.key));
  }

  Act(id, action, first, second) {
    if (!Object.hasOwn(ACTIONS, action)) throw new Error(`there is no action ${action}`);
    const window = drawnWindows().find((window) => window.get_stable_sequence() === id);
    // The rest are placed by their programs.
    if (window && kindOf(window) === "window") ACTIONS[action](window, first, second);
  }

  #watch(window) {
    for (const signal of SIGNALS) window.connectObject(signal, () => this.#announce(), this);
    window.connectObject("unmanaged", () => window.disconnectObject(this), this);
    this.#announce();
  }

  /** One signal for all that changes at once. It tells nothing, since every program on the bus may hear it. */
  #announce() {
    this.#announcement ||= GLib.idle_add(GLib.PRIORITY_DEFAULT, () => {
      this.#announcement = 0;
      this.#service.emit_signal("Changed", null);
      return GLib.SOURCE_REMOVE;
    });
  }
}
