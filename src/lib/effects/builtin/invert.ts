import { Effect, type PaintedFrame } from "../effect";
import { recolor } from "./recolor";

export class Invert extends Effect {
  static readonly description = "Invert all colours";
  readonly position = 90;

  override postPaintScreen(frame: PaintedFrame): void {
    // Premultiplied, a channel's inverse is the alpha minus the channel.
    recolor(frame, (pixel) => (pixel & 0xff000000) | (((pixel >>> 24) * 0x010101 - (pixel & 0xffffff)) & 0xffffff));
  }
}
