import type { Driver, Parts } from "../desktop/index";

/** A part, or `frames`: a run of pictures, where `capture` is a single one. */
export type Need = keyof Parts | "frames";

/** A driver whose parts rest on something that may be missing, or may ask for consent when they are opened. */
export interface CheckedDriver extends Driver {
  /**
   * Says how it would do something, and rejects with what is missing and how to get it. It asks for no consent.
   */
  check(need: Need): Promise<string>;
}

/** How a driver deals with the user, when the desktop wants to ask them. */
export interface ConsentOptions {
  /** How long the user may take over a dialog, in milliseconds. */
  readonly consentTimeout: number;
  /** Hears that a dialog is waiting. */
  onDialog(message: string): void;
}
