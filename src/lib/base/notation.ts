// Points, sizes and rectangles as people write them, and as slurp and grim do.

import { UsageError } from "./errors";
import { isEmpty, type Point, type Rect, rectAt, type Size } from "./geometry";

/** The wire's fixed-point numbers end here. */
const MAX_COORDINATE = 2 ** 23 - 1;
const NUMBER = String.raw`\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*`;
const POINT = new RegExp(`^${NUMBER},${NUMBER}$`);

/** Reads `X,Y`, which may be negative or fractional. */
export function parsePoint(text: string): Point {
  const [x, y] = numbersIn(text, POINT, "X,Y, such as 200,80");
  return { x, y };
}

/** Reads `WxH`. */
export function parseSize(text: string): Size {
  const [width, height] = numbersIn(text, /^\s*(\d+)x(\d+)\s*$/i, "WxH, such as 800x600");
  if (isEmpty({ width, height })) throw new UsageError(`the size ${text} is empty`);
  return { width, height };
}

/** Reads `X,Y WxH`, in whole numbers. */
export function parseRect(text: string): Rect {
  const [, position = "", size] = /^\s*([-+]?\d+,[-+]?\d+)\s+(\d+x\d+)\s*$/i.exec(text) ?? [];
  if (size === undefined) throw new UsageError(`"${text.trim()}" is not "X,Y WxH", such as "10,20 300x200"`);
  return rectAt(parsePoint(position), parseSize(size));
}

export function formatPoint({ x, y }: Point): string {
  return `${x},${y}`;
}

export function formatSize({ width, height }: Size): string {
  return `${width}x${height}`;
}

export function formatRect(rect: Rect): string {
  return `${formatPoint(rect)} ${formatSize(rect)}`;
}

function numbersIn(text: string, pattern: RegExp, form: string): [number, number] {
  const numbers = pattern.exec(text)?.slice(1).map(Number);
  if (!numbers) throw new UsageError(`"${text}" is not ${form}`);
  if (numbers.some((number) => Math.abs(number) > MAX_COORDINATE)) throw new UsageError(`"${text}" is out of range`);
  return numbers as [number, number];
}
