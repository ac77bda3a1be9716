import { sameSize } from "../base/geometry";
import { createPixels, drawPixels, type GammaRamp, type Pixels, type Region } from "../server/index";

/** Applies a gamma ramp to one picture after another. It is done here, since many devices have no table for it. */
export class Tint {
  readonly #levels: readonly [red: Uint8Array, green: Uint8Array, blue: Uint8Array];
  #pixels: Pixels | undefined;

  constructor({ red, green, blue }: GammaRamp) {
    const toBytes = (ramp: Uint16Array): Uint8Array => Uint8Array.from(ramp, (level) => level >> 8);
    this.#levels = [toBytes(red), toBytes(green), toBytes(blue)];
  }

  /** The tinted copy of an xrgb8888 picture that differs from the last in `damage`. */
  apply(picture: Pixels, damage: Region): Pixels {
    if (!this.#pixels || !sameSize(this.#pixels, picture)) this.#pixels = createPixels(picture, picture.format);
    drawPixels(this.#pixels, picture, { clip: damage });
    const [{ data, stride }, [red, green, blue]] = [this.#pixels, this.#levels];
    for (const { x, y, width, height } of damage.rects) {
      for (let row = y; row < y + height; row++) {
        for (let at = row * stride + x * 4, end = at + width * 4; at < end; at += 4) {
          data[at] = blue[data[at] as number] as number;
          data[at + 1] = green[data[at + 1] as number] as number;
          data[at + 2] = red[data[at + 2] as number] as number;
        }
      }
    }
    return this.#pixels;
  }
}
