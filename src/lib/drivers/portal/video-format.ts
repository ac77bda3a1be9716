// PipeWire describes formats in PODs: a size and a type, then a body that is padded to 8 bytes.

import { WlShm } from "../../../../protocols/wayland";
import type { Size } from "../../base/geometry";

const Type = { id: 3, object: 15, choice: 19, formatObject: 0x40003 } as const;
const Key = { mediaType: 1, mediaSubtype: 2, format: 0x20001, size: 0x20003 } as const;
const [MEDIA_VIDEO, SUBTYPE_RAW, CHOICE_ENUM, PARAM_ENUM_FORMAT] = [2, 1, 3, 3];

/** From BGRx, RGBx, BGRA and RGBA to the formats of wl_shm. A screen is opaque, whatever its alpha bytes hold. */
const SHM_FORMATS = new Map<number, number>([
  [8, WlShm.Format.xrgb8888],
  [7, WlShm.Format.xbgr8888],
  [12, WlShm.Format.xrgb8888],
  [11, WlShm.Format.xbgr8888],
]);

export interface VideoFormat extends Size {
  /** A value of `WlShm.Format`. */
  readonly format: number;
}

function pod(type: number, body: readonly number[]): number[] {
  return [4 * body.length, type, ...body, ...(body.length % 2 ? [0] : [])];
}

/** Raw video of any size. It names no DRM modifier, so frames come in shared memory. */
export function acceptedFormats(): Uint32Array {
  const formats = [...SHM_FORMATS.keys()];
  // A choice has its kind, flags, the size and type of one value, the default, and then the values.
  const choice = pod(Type.choice, [CHOICE_ENUM, 0, 4, Type.id, formats[0] as number, ...formats]);
  const properties = [
    [Key.mediaType, 0, ...pod(Type.id, [MEDIA_VIDEO])],
    [Key.mediaSubtype, 0, ...pod(Type.id, [SUBTYPE_RAW])],
    [Key.format, 0, ...choice],
  ];
  return Uint32Array.from(pod(Type.object, [Type.formatObject, PARAM_ENUM_FORMAT, ...properties.flat()]));
}

/** Reads the POD of the format that was agreed on. Null if it is none of `acceptedFormats`. */
export function parseFormat(words: Uint32Array): VideoFormat | null {
  const values = new Map<number, Uint32Array>();
  for (let at = 4; at + 4 <= words.length; ) {
    const [key = 0, , size = 0, type] = words.subarray(at);
    values.set(key, words.subarray(at + (type === Type.choice ? 8 : 4)));
    at += 4 + 2 * Math.ceil(size / 8);
  }
  const format = SHM_FORMATS.get(values.get(Key.format)?.[0] ?? 0);
  const [width, height] = values.get(Key.size) ?? [];
  return format !== undefined && width && height ? { format, width, height } : null;
}
