import type { X11Connection } from "../ffi/x11/connection";

export const SELECTION_ATOMS = [
  "_WLTK_SELECTION",
  "CLIPBOARD",
  "COMPOUND_TEXT",
  "INCR",
  "TARGETS",
  "TEXT",
  "TIMESTAMP",
  "UTF8_STRING",
] as const;

/** The X server whose selections are shared. */
export interface Context {
  readonly connection: X11Connection;
  readonly atoms: Readonly<Record<(typeof SELECTION_ATOMS)[number], number>>;
  /** Hears of a transfer that failed. */
  onError(error: unknown): void;
}
