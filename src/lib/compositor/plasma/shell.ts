import { contains, inflate, type Point } from "../../base/geometry";
import { type PlasmaRole, PlasmaShell, type PlasmaSurface } from "../../server/plasma/plasma-shell";
import type { Compositor } from "../compositor";
import { provideHint } from "../hints";
import { keepInside } from "../windows/placement";
import type { WindowPresets, WindowRules } from "../windows/rules";
import type { Window } from "../windows/window";

const ROLES: Record<PlasmaRole, Pick<WindowRules, "level" | "focusable">> = {
  normal: { level: "normal", focusable: true },
  desktop: { level: "desktop", focusable: true },
  panel: { level: "panel", focusable: false },
  appletpopup: { level: "panel", focusable: true },
  notification: { level: "panel", focusable: false },
  tooltip: { level: "overlay", focusable: false },
  criticalnotification: { level: "overlay", focusable: false },
  onscreendisplay: { level: "overlay", focusable: false },
};

/** Puts Plasma's own windows where it says, at the level that their role calls for, and on every workspace. */
export function servePlasmaShell(compositor: Compositor): void {
  const { display, windows } = compositor;
  const shell = new PlasmaShell(display);
  provideHint(display, "presets", {
    of(surface) {
      const plasmaSurface = shell.of(surface);
      return plasmaSurface && presetsOf(plasmaSurface);
    },
  });
  shell.on("surface", (plasmaSurface) => follow(plasmaSurface, compositor));
  windows.on("add", (window) => {
    if (shell.of(window.shell.surface)?.state.opensUnderCursor) moveUnderCursor(window, compositor);
  });
}

function presetsOf({ state }: PlasmaSurface): WindowPresets {
  const { role, takesFocus, position, output, skipTaskbar, skipSwitcher } = state;
  const { level, focusable } = ROLES[role];
  const isShell = role !== "normal";
  return {
    rules: {
      level,
      focusable: focusable || takesFocus,
      skipTaskbar: skipTaskbar || isShell,
      skipSwitcher: skipSwitcher || isShell,
      ...(isShell && { workspaces: [] }),
    },
    position,
    output: output?.destroyed ? null : output,
  };
}

function follow(plasmaSurface: PlasmaSurface, compositor: Compositor): void {
  const { seat, windows } = compositor;
  // A popup may be a Plasma surface too, and must not move the window that it belongs to.
  const find = (): Window | null => {
    const window = windows.owning(plasmaSurface.surface);
    return window?.shell.surface === plasmaSurface.surface ? window : null;
  };
  let isHidden = false;
  const setHidden = (hide: boolean): void => {
    const window = find();
    isHidden = hide && window !== null && touchesEdge(window);
    if (window) windows.setRules(window, { hidden: isHidden });
    plasmaSurface.reportHidden(isHidden);
  };

  plasmaSurface.on("change", ({ position }) => {
    const window = find();
    if (!window) return;
    if (!position) windows.setRules(window, presetsOf(plasmaSurface).rules);
    else if (window.isFloating && !window.states.minimized) window.moveTo(position);
  });
  plasmaSurface.on("autoHide", setHidden);
  plasmaSurface.onDestroy(() => isHidden && setHidden(false));
  plasmaSurface.onDestroy(
    seat.pointer.on("move", () => {
      const [window, { position }] = [isHidden && find(), seat.pointer];
      if (window && position && isAtEdgeOf(window, position)) setHidden(false);
    }),
  );
}

function moveUnderCursor(window: Window, { seat, screens, workArea }: Compositor): void {
  const { position } = seat.pointer;
  if (!position || !window.isFloating) return;
  const room = workArea.usableArea(screens.nearest({ ...position, width: 0, height: 0 }));
  window.moveTo(keepInside(position, window.geometry, room));
}

/** A panel that touches no edge of its output could never be called back, so it is not hidden. */
function touchesEdge({ geometry, output }: Window): boolean {
  const inner = inflate(output.area, -1);
  const farCorner = { x: geometry.x + geometry.width - 1, y: geometry.y + geometry.height - 1 };
  return !contains(inner, geometry) || !contains(inner, farCorner);
}

function isAtEdgeOf({ geometry, output }: Window, position: Point): boolean {
  return contains(geometry, position) && !contains(inflate(output.area, -1), position);
}
