import type { Unsubscribe } from "../../base/emitter";
import type { Point, Size } from "../../base/geometry";
import type { Destroyable } from "../../base/lifetime";
import { type DrawOptions, drawPixels } from "../../image/draw";
import type { Pixels } from "../../image/pixels";
import type { Region } from "../../image/region";
import type { Output } from "../output/output";
import type { WindowHandle } from "../windows/window-list";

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
  /** Optional: a read for those who only want a copy, which may be drawn straight into their memory. */
  readForCopy?(): PendingCopy;
  /** Calls `listener` whenever a read might find damage. */
  onChange(listener: () => void): Unsubscribe;
}

/** A picture that is to be copied at once, or not at all. */
export interface PendingCopy {
  readonly damage: Region;
  readonly copyTo: (target: Pixels, options: CopyOptions) => void;
}

/** Which part of a picture to copy, and how to turn it. */
export type CopyOptions = Pick<DrawOptions, "from" | "transform" | "clip">;

/** Reads a feed in the cheapest way that it has. */
export function readForCopy(feed: Feed): PendingCopy {
  if (feed.readForCopy) return feed.readForCopy();
  const { pixels, damage } = feed.read();
  return { damage, copyTo: (target, options) => drawPixels(target, pixels, options) };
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
