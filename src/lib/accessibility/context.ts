import type { Point } from "../base/geometry";
import type { Devices } from "../desktop/devices";
import type { Desktop, Truthy, UntilOptions, WindowInfo } from "../desktop/index";
import type { Scope, Trees } from "./trees";

/** What locators act on. A test session adds its timeline, its queue of input and its watch on the programs. */
export interface LocatorContext {
  readonly desktop: Desktop;
  readonly devices: Devices;
  readonly trees: Trees;
  /** Runs one step that the user asked for. */
  step<T>(title: string, work: () => Promise<T>): Promise<T>;
  /** As `Desktop.until`. */
  until<T>(probe: () => Promise<T>, awaited: string, options: UntilOptions): Promise<Truthy<T>>;
  /** Runs `send`, which sends input to a window or a popup, and points `at` a place on the desktop. */
  input(surface: WindowInfo | null, send: () => Promise<void>, at?: Point): Promise<void>;
  /** Throws if it is for a crash that a scope has no widgets, which must not pass for their being hidden. */
  assertNoCrash(scope: Scope): Promise<void>;
}

/** A context that adds nothing, for commands. */
export function plainContext(desktop: Desktop, devices: Devices, trees: Trees): LocatorContext {
  return {
    desktop,
    devices,
    trees,
    step: (_, work) => work(),
    until: (probe, awaited, options) => desktop.until(probe, awaited, options) as never,
    input: (_, send) => send(),
    assertNoCrash: async () => {},
  };
}
