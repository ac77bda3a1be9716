import { drawPixels } from "../../image/draw";
import { createPixels, type Pixels } from "../../image/pixels";
import type { ClientBuffer } from "../surface/buffer";

/** A buffer's pixels in memory of ours. A side over `maxSide` is scaled down, which bounds what a client can cost. */
export function copyBuffer(buffer: ClientBuffer, maxSide: number): Pixels {
  const { width, height } = buffer.size;
  const copy = createPixels({ width: Math.min(width, maxSide), height: Math.min(height, maxSide) });
  buffer.read((pixels) => drawPixels(copy, pixels));
  return copy;
}
