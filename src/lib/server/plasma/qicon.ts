import { Image } from "../../image/image";
import type { Pixels } from "../../image/pixels";
import { encodePng } from "../../image/png";

const NULL_STRING = 0xffffffff;
const HAS_IMAGE = 1;
const MODE_NORMAL = 0;
const STATE_OFF = 1;
const PNG_LEVEL = 1;

/** Pictures as Qt's QDataStream reads a QIcon: the name of an icon engine, and then that engine's entries. */
export function serializeQIcon(pictures: readonly Pixels[]): Uint8Array {
  if (pictures.length === 0) return bigEndian(NULL_STRING);
  const engine = Buffer.from("QPixmapIconEngine", "utf16le").swap16();
  const entries = pictures.flatMap((pixels) => [
    bigEndian(HAS_IMAGE),
    encodePng(Image.from(pixels), PNG_LEVEL),
    // The string is the name of the file that it came from.
    bigEndian(NULL_STRING, pixels.width, pixels.height, MODE_NORMAL, STATE_OFF),
  ]);
  return Buffer.concat([bigEndian(engine.length), engine, bigEndian(pictures.length), ...entries]);
}

function bigEndian(...words: number[]): Uint8Array {
  return Buffer.from(Uint32Array.from(words).buffer).swap32();
}
