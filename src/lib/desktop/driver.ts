import type { Destroyable } from "../base/lifetime";
import type { Handle, Parts, WindowActions } from "./parts";

/** A part, or one of the primitives that a part may lack. */
export type Ability =
  | keyof Parts
  | keyof WindowActions
  | "captureWindow"
  | "geometry"
  | "keyboard"
  | "pointer"
  | "touch"
  | "pointerPosition";

export interface DriverEvents {
  /** Outputs or windows may be different. Every wait looks at its condition again. */
  change: [];
}

/** One route to a desktop, such as a Wayland connection or the portals. Destroying it ends all that it has opened. */
export interface Driver extends Handle, Pick<Destroyable<DriverEvents>, "on"> {
  /** Such as `wayland`. */
  readonly name: string;
  /**
   * Opens each part that it has. That happens at the part's first use, at most once and with no time-out, so it may
   * ask the user's consent. `desktop` gives the parts of other drivers, and bounded waits.
   */
  readonly parts: { readonly [Name in keyof Parts]?: (desktop: Desktop) => Promise<Parts[Name]> };
  /** Why it destroyed itself, if it did. Every wait then ends with this. */
  readonly error?: Error | null;
  /** Resolves once the compositor has handled all that was sent, and what it had to tell has arrived. */
  sync(): Promise<void>;
  /** Why it lacks something and what would help, to follow "cannot move a window: ". */
  whyNot?(ability: Ability): string | undefined;
}

/** A value that a wait is content with. */
export type Truthy<T> = Exclude<Awaited<T>, false | 0 | "" | null | undefined>;

export interface UntilOptions {
  /** In milliseconds; the desktop's by default. */
  timeout?: number;
  /** Also look every so many milliseconds, for what gives no sign when it changes. */
  poll?: number;
}

/**
 * A desktop to act on, put together from drivers by `createDesktop`. Whatever waits does so through it, and so ends
 * with an error when the time runs out or a driver ends. Destroying it destroys its drivers.
 */
export interface Desktop extends Handle {
  /** How long any one answer may take, in milliseconds. */
  readonly timeout: number;
  /** The first of its drivers that has a part. */
  driverOf(name: keyof Parts): Driver | undefined;
  /** That driver's part. Rejects with `unsupported(name)` if no driver has it. */
  part<Name extends keyof Parts>(name: Name): Promise<Parts[Name]>;
  /** The error for something that it cannot do, with the drivers' reasons. */
  unsupported(ability: Ability): Error;
  /** Resolves once every driver has synced. */
  sync(timeout?: number): Promise<void>;
  /** Settles as `work` does, unless the time runs out first. `awaited` completes "waiting for ...". */
  wait<T>(work: Promise<T>, awaited: string, timeout?: number): Promise<T>;
  /** Resolves with the first truthy result of `probe`, which may be async. It runs now, and after each change. */
  until<T>(probe: () => T, awaited: string, options?: UntilOptions): Promise<Truthy<T>>;
  /** Has every `until` look again, after a change that no driver knows of. */
  wake(): void;
  sleep(milliseconds: number): Promise<void>;
}
