import type { Picture } from "../../compositor/index";
import { requireFormat } from "../../image/formats";
import type { Pixels } from "../../server/index";

/** The pixels of a canvas, one element each. Its rows have no padding. */
export function wordsOf({ data }: Pixels): Int32Array {
  return new Int32Array(data.buffer, data.byteOffset, data.length / 4);
}

/** Replaces each damaged pixel, as premultiplied 0xAARRGGBB. Runs of one colour are converted once. */
export function recolor({ pixels, damage }: Picture, convert: (pixel: number) => number): void {
  const words = wordsOf(pixels);
  const opaque = requireFormat(pixels.format).hasAlpha ? 0 : 0xff << 24;
  let [from, to] = [opaque, convert(opaque)];
  for (const { x, y, width, height } of damage.rects) {
    for (let row = y; row < y + height; row++) {
      for (let index = row * pixels.width + x, end = index + width; index < end; index++) {
        const pixel = (words[index] as number) | opaque;
        if (pixel !== from) to = convert(pixel);
        from = pixel;
        words[index] = to;
      }
    }
  }
}
