import { isEmpty, type Point, type Rect, type Size, sameSize } from "../../base/geometry";
import type { Surface } from "../../server/index";

/** What the compositor asks of a window. */
export interface WindowConfig {
  /** Of its geometry, in the outputs' space. */
  readonly position: Point;
  /** Null leaves it to the program. */
  readonly size: Size | null;
  /** The most room that there is for it. */
  readonly bounds: Size;
  readonly activated: boolean;
  readonly maximized: boolean;
  readonly fullscreen: boolean;
  readonly minimized: boolean;
  readonly resizing: boolean;
  /** Whether it is out of sight: minimized, or on another workspace. */
  readonly hidden?: boolean;
}

/** The program's side of a window, in whichever protocol it speaks. Its owner calls `window.refresh` on a change. */
export interface WindowShell {
  readonly surface: Surface;
  readonly title: string;
  readonly appId: string;
  /** Of its program, where that is not the Wayland client, as with X11. Null if it is unknown. */
  readonly pid?: number | null;
  /** The instance name of an X11 window. */
  readonly resourceName?: string;
  /** The window without its shadow, relative to its surface. */
  readonly geometry: Rect;
  /** Whether the geometry's corner stays in place when the geometry changes. Otherwise the surface's does. */
  readonly pinsGeometry: boolean;
  /** The main surface of the window that this is a dialog of. */
  readonly parent: Surface | null;
  /** A side of 0 has no limit. */
  readonly minSize: Size;
  readonly maxSize: Size;
  /** Whether the program has drawn in answer to the last size that it was asked for. */
  readonly settled: boolean;
  /** Called after every change, also when nothing that the protocol can say is different. */
  configure(config: WindowConfig): void;
  close(): void;
}

/** Whether its program allows one size alone. */
export function hasFixedSize({ minSize, maxSize }: WindowShell): boolean {
  return !isEmpty(minSize) && sameSize(minSize, maxSize);
}
