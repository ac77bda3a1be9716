import { UsageError } from "../base/errors";
import type { Point, Size } from "../base/geometry";
import { MAX_SIDE } from "../image/pixels";

/** An output to start with: its size in pixels, and whatever else differs from the defaults. */
export interface OutputSpec extends Size {
  /** 1 by default. */
  readonly scale?: number;
  /** By default, to the right of the others. */
  readonly position?: Point;
  /** A value of `WlOutput.Transform`. */
  readonly transform?: number;
  readonly name?: string;
}

export const DEFAULT_OUTPUT: OutputSpec = { width: 1920, height: 1080 };
export const MAX_OUTPUTS = 64;
export const DEFAULT_REFRESH = 60;
export const MAX_REFRESH = 1000;
export const [MIN_SCALE, MAX_SCALE] = [0.25, 8];
/** Within this, a position fits the wire's fixed-point numbers. */
const MAX_POSITION = 2 ** 22;

/** Why there can be no such output, or null if there can. */
export function objectionTo({ width, height, scale = 1, position }: OutputSpec): string | null {
  if (![width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= MAX_SIDE)) {
    return `an output cannot be ${width}x${height}: each side is 1 to ${MAX_SIDE} pixels`;
  }
  if (!(scale >= MIN_SCALE && scale <= MAX_SCALE))
    return `an output's scale is ${MIN_SCALE} to ${MAX_SCALE}, not ${scale}`;
  if (
    position &&
    ![position.x, position.y].every((value) => Number.isInteger(value) && Math.abs(value) <= MAX_POSITION)
  ) {
    return `an output's position is a whole number within ${MAX_POSITION} of 0`;
  }
  return null;
}

/** Reads `WxH` or `WxH@SCALE`. The size is in pixels. */
export function parseOutputSpec(text: string): OutputSpec {
  const [, width, height, scale = "1"] = /^(\d+)x(\d+)(?:@(\d*\.?\d+))?$/i.exec(text.trim()) ?? [];
  if (!width) throw new UsageError(`"${text}" is not a size; write WxH or WxH@SCALE, such as 1280x720@1.5`);
  const spec = { width: Number(width), height: Number(height), scale: Number(scale) };
  const objection = objectionTo(spec);
  if (objection) throw new UsageError(objection);
  return spec;
}
