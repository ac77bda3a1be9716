// Which of a program's toplevels is which of the desktop's windows. Neither side names the other.

import type { WindowInfo } from "../desktop/index";
import { readProc } from "../process/procfs";
import type { Accessible } from "./atspi/accessible";
import type { Application } from "./atspi/application";
import { hasState } from "./atspi/constants";
import { hasSizeOf } from "./placement";
import { normalize } from "./widget";

/** Whether a window can be this program's. A Flatpak reaches the bus through a proxy, whose pid is all that we see. */
export function mayOwn({ pid }: Application, window: WindowInfo): boolean {
  return window.pid === null || window.pid === pid || readProc(pid, "comm").trim() === "xdg-dbus-proxy";
}

/** Pairs them by title, size and focus, the most alike first, and otherwise in order of age. */
export function pairWindows(toplevels: readonly Accessible[], windows: readonly WindowInfo[]): Map<number, Accessible> {
  const pairs = windows
    .flatMap((window) => toplevels.map((toplevel) => ({ window, toplevel, likeness: likeness(toplevel, window) })))
    .filter(({ likeness }) => likeness > 0)
    .sort((a, b) => b.likeness - a.likeness);
  const paired = new Map<number, Accessible>();
  const taken = new Set<Accessible>();
  for (const { window, toplevel } of pairs) {
    if (paired.has(window.id) || taken.has(toplevel)) continue;
    paired.set(window.id, toplevel);
    taken.add(toplevel);
  }
  return paired;
}

function likeness(toplevel: Accessible, window: WindowInfo): number {
  if (!mayOwn(toplevel.application, window) || toplevel.role === "tool-tip") return 0;
  const [name, title] = [normalize(toplevel.name), normalize(window.title ?? "")];
  // Qt adds the program's name to a title, and Chromium the profile's to a name.
  const byTitle =
    name && title ? 4 * Number(name === title) || 3 * Number(title.startsWith(name) || name.startsWith(title)) : 0;
  const isOwn = window.pid === toplevel.application.pid;
  const bySize = hasSizeOf(toplevel, window) && (isOwn || byTitle > 0 || !name) ? 4 : 0;
  const byKind = isOwn && !title && toplevel.role !== "window" && !name ? 1 : 0;
  const score = 2 * (byTitle + bySize + byKind);
  return score && score + Number(hasState(toplevel, "active") === Boolean(window.states?.includes("activated")));
}
