// Pictures as Tesseract reads them best: grey, dark on light, and with letters some 20 pixels tall.

import type { Size } from "../../base/geometry";
import type { Image } from "../../image/image";

export interface Greymap extends Size {
  readonly greys: Uint8ClampedArray;
}

export function toGreymap({ width, height, words }: Image): Greymap {
  const greys = new Uint8ClampedArray(words.length);
  let dark = 0;
  for (let index = 0; index < words.length; index++) {
    const word = words[index] as number;
    const grey = (77 * ((word >> 16) & 255) + 150 * ((word >> 8) & 255) + 29 * (word & 255)) >> 8;
    greys[index] = grey;
    if (grey < 128) dark++;
  }
  return { width, height, greys: 2 * dark > words.length ? greys.map((grey) => 255 - grey) : greys };
}

/** Twice as wide and as tall. With square or blurred pixels Tesseract misreads several times as many words. */
export function enlarge(map: Greymap): Greymap {
  return stretchAndTurn(stretchAndTurn(map));
}

export function encodePgm({ width, height, greys }: Greymap): Uint8Array {
  return Buffer.concat([Buffer.from(`P5 ${width} ${height} 255\n`), new Uint8Array(greys.buffer)]);
}

/** Doubles each row by Catmull-Rom interpolation, and makes it a column. */
function stretchAndTurn({ width, height, greys }: Greymap): Greymap {
  const turned = new Uint8ClampedArray(2 * greys.length);
  for (let y = 0; y < height; y++) {
    const at = (x: number): number => greys[y * width + Math.max(0, Math.min(width - 1, x))] as number;
    for (let x = 0; x < width; x++) {
      turned[2 * x * height + y] = (-3 * at(x - 2) + 29 * at(x - 1) + 111 * at(x) - 9 * at(x + 1)) / 128;
      turned[(2 * x + 1) * height + y] = (-9 * at(x - 1) + 111 * at(x) + 29 * at(x + 1) - 3 * at(x + 2)) / 128;
    }
  }
  return { width: height, height: 2 * width, greys: turned };
}
