import type { Point } from "../../base/geometry";
import type { Output, Workspace } from "../../server/index";
import type { Layer } from "../scene/view";

/** The heights that a window can be kept at, from back to front, each with its layer of the scene. */
export const LEVELS = {
  desktop: "bottom",
  below: "window",
  normal: "window",
  above: "window",
  panel: "top",
  overlay: "overlay",
} as const satisfies Record<string, Layer>;

/** How the compositor treats a window. Its program is not told. */
export interface WindowRules {
  /** A dialog is never kept lower than its parent. */
  readonly level: keyof typeof LEVELS;
  readonly focusable: boolean;
  /** Out of sight, though not minimized. */
  readonly hidden: boolean;
  /** Whether taskbars, and window switchers, are told to leave it out. */
  readonly skipTaskbar: boolean;
  readonly skipSwitcher: boolean;
  /** Those that it shows on. None stands for all. */
  readonly workspaces: readonly Workspace[];
}

/** Those of a window that opens on `workspace`. */
export function defaultRules(workspace: Workspace): WindowRules {
  const workspaces = [workspace];
  return { level: "normal", focusable: true, hidden: false, skipTaskbar: false, skipSwitcher: false, workspaces };
}

/** How a window that is part of a desktop's shell starts out. */
export interface WindowPresets {
  readonly rules: Partial<WindowRules>;
  readonly position: Point | null;
  /** The one to open on, if it has no position. */
  readonly output: Output | null;
}

/** Whether it is a program's window, and no part of the shell. */
export function isOrdinary({ level }: Pick<WindowRules, "level">): boolean {
  return LEVELS[level] === "window";
}
