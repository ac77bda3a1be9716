import type { Unsubscribe } from "../../base/emitter.ts";
import type { Point, Size } from "../../base/geometry.ts";
import type { Destroyable } from "../../base/lifetime.ts";
import type { Pixels } from "../../image/pixels.ts";
import type { Region } from "../../image/region.ts";
import type { Output } from "../output/output.ts";
import type { WindowHandle } from "../windows/window-list.ts";

/** What can be captured. */
export type CaptureTarget = Output | WindowHandle;

/** The picture of something, as it changes. Its reader destroys it when done; the compositor, when the thing is gone. */
export interface Feed extends Pick<Destroyable, "destroy" | "destroyed" | "onDestroy"> {
  /** In pixels, upright. */
  readonly size: Size;
  /** A value of `WlShm.Format`. */
  readonly format: number;
  /** Draws what is out of date. The damage is what changed since this feed's last read; at first, everything. */
  read(): { readonly pixels: Pixels; readonly damage: Region };
  /** Calls `listener` whenever a read might find damage. */
  onChange(listener: () => void): Unsubscribe;
}

/** The picture of the cursor alone. */
export interface CursorFeed extends Feed {
  /** Where the pointer is, in the upright pixels of the target; null while the cursor is outside it. */
  readonly position: Point | null;
  /** In the pixels of this picture. */
  readonly hotspot: Point;
}

/** The compositor's side of capturing: it does the drawing. */
export interface FeedProvider {
  open(target: CaptureTarget, options: { cursor: boolean }): Feed;
  openCursor(target: CaptureTarget): CursorFeed;
  /** Milliseconds on CLOCK_MONOTONIC. */
  now(): number;
}
