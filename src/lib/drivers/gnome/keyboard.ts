import { readFileSync } from "node:fs";
import { dataFolders } from "../../base/folders";
import { clamp } from "../../base/geometry";
import { type Bus, DAEMON } from "../../dbus/index";
import { portalObject } from "../../dbus/portal";
import type { Desktop } from "../../desktop/index";

const SETTINGS = "org.gnome.desktop.input-sources";
/** GNOME Shell puts this many of the user's layouts in a keymap, and swaps keymaps to reach the rest. */
const LAYOUTS_PER_KEYMAP = 3;

type Source = [type: string, name: string];

interface InputSources {
  sources?: Source[];
  /** Most recently used first. */
  "mru-sources"?: Source[];
  "per-window"?: boolean;
}

/** Which groups of the keymap may be active, by the settings: before GNOME 49, only the focused window is told. */
export async function activeGroups(bus: Bus): Promise<number[]> {
  const [[all], [hasIBus]] = await Promise.all([
    bus.call<[Record<string, InputSources>]>(portalObject("Settings"), "ReadAll", "as", [[SETTINGS]]),
    bus.call<[boolean]>(DAEMON, "NameHasOwner", "s", ["org.freedesktop.IBus"]),
  ]);
  const { sources = [], "mru-sources": recent = [], "per-window": isPerWindow } = all[SETTINGS] ?? {};
  const places = recent.map((used) => sources.findIndex((source) => Bun.deepEquals(source, used)));
  const active = places.find((place) => place >= 0) ?? 0;
  // An input method may or may not bring a layout of its own, and so shift those after it.
  const isShifted = active > 0 && sources.slice(0, active + 1).some(([type]) => type !== "xkb");
  // The Shell records a switch only while IBus runs, and not one that follows the focus.
  if (hasIBus && !isPerWindow && !isShifted) return [active % LAYOUTS_PER_KEYMAP];
  return Array.from({ length: clamp(sources.length, 1, LAYOUTS_PER_KEYMAP) }, (_, group) => group);
}

/** Shift+Insert will not do: a terminal would paste the primary selection, which the portal cannot set. */
export async function pasteKeys(desktop: Desktop): Promise<string> {
  const windows = await desktop.part("windows").catch(() => undefined);
  await desktop.sync();
  const focused = windows?.list().find(({ states }) => states?.includes("activated"));
  return focused?.appId && isTerminal(focused.appId) ? "ctrl+shift+v" : "ctrl+v";
}

function isTerminal(appId: string): boolean {
  return dataFolders().some((folder) => {
    try {
      return /^Categories=.*\bTerminalEmulator\b/m.test(
        readFileSync(`${folder}/applications/${appId}.desktop`, "utf8"),
      );
    } catch {
      return false;
    }
  });
}
