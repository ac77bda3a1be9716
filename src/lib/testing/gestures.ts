// Touchpad gestures and pen strokes. No protocol lets a client send them, so they go straight to the compositor's seat.

import { UsageError } from "../base/errors";
import { ORIGIN, type Point } from "../base/geometry";
import { type InputEvent, type Seat, Tablet, TabletTool } from "../server/index";

/** What all gestures on a touchpad take. */
export interface GestureOptions {
  /** Where the pointer rests; the middle by default. */
  at?: Point;
  /** Runs at the end of the movement, while the fingers are still down: for a look at what shows only until then. */
  beforeLift?: () => unknown;
}

/** How to swipe. */
export interface SwipeOptions extends GestureOptions {
  /** 3 by default, since two fingers scroll. */
  fingers?: number;
}

/** How to pinch. */
export interface PinchOptions extends GestureOptions {
  /** Degrees clockwise by which the fingers turn. */
  rotation?: number;
}

/** A point of a pen's stroke. */
export interface PenPoint extends Point {
  /** From 0 to 1; 0.5 by default. */
  pressure?: number;
  /** Degrees from upright, along each axis. */
  tilt?: Point;
}

/** How to draw a stroke. */
export interface StrokeOptions {
  /** `"pen"` by default. */
  tool?: "pen" | "eraser";
}

/** A movement comes in this many events, as from a real device. */
const STEPS = 10;
const STEP_MILLISECONDS = 8;

/** Sends a movement's events one by one, at a device's pace, since toolkits work out speeds from their times. */
async function perform(step: (done: number) => void): Promise<void> {
  for (let count = 1; count <= STEPS; count++) {
    await Bun.sleep(STEP_MILLISECONDS);
    step(count / STEPS);
  }
}

async function lift(seat: Seat, beforeLift: GestureOptions["beforeLift"]): Promise<void> {
  try {
    await beforeLift?.();
  } finally {
    seat.input({ type: "gestureEnd" });
  }
}

/** Swipes where the pointer is. */
export async function swipe(seat: Seat, by: Partial<Point>, { fingers = 3, beforeLift }: SwipeOptions): Promise<void> {
  const { x = 0, y = 0 } = by ?? {};
  if (![x, y].every(Number.isFinite) || (x === 0 && y === 0))
    throw new UsageError(`a swipe goes some way along { x } or { y }, not ${Bun.inspect(by)}`);
  if (!Number.isInteger(fingers) || fingers < 2 || fingers > 5)
    throw new UsageError(`a swipe takes 2 to 5 fingers, not ${fingers}`);
  seat.input({ type: "gestureBegin", gesture: "swipe", fingers });
  await perform(() => seat.input({ type: "gestureUpdate", delta: { x: x / STEPS, y: y / STEPS } }));
  await lift(seat, beforeLift);
}

/** Pinches where the pointer is, until the fingers are `scale` times as far apart. */
export async function pinch(seat: Seat, scale: number, { rotation = 0, beforeLift }: PinchOptions): Promise<void> {
  if (!(Number.isFinite(scale) && scale > 0))
    throw new UsageError(`a pinch takes a scale above 0, such as 2 to zoom in, not ${Bun.inspect(scale)}`);
  if (!Number.isFinite(rotation)) throw new UsageError(`a rotation is in degrees, not ${Bun.inspect(rotation)}`);
  seat.input({ type: "gestureBegin", gesture: "pinch", fingers: 2 });
  await perform((done) =>
    seat.input({ type: "gestureUpdate", delta: ORIGIN, scale: 1 + (scale - 1) * done, rotation: rotation / STEPS }),
  );
  await lift(seat, beforeLift);
}

/** Draws through points of the outputs' space. The tablet is plugged in at its first use. */
export async function stroke(
  seat: Seat,
  points: readonly PenPoint[],
  { tool: type = "pen" }: StrokeOptions,
): Promise<void> {
  const path = points.map(completePoint);
  const [first] = path;
  if (!first) throw new UsageError("a stroke needs at least one point");
  if (type !== "pen" && type !== "eraser")
    throw new UsageError(`a tool is "pen" or "eraser", not ${Bun.inspect(type)}`);
  const devices = [...seat.devices];
  const tablet =
    devices.find((device) => device instanceof Tablet) ?? seat.addDevice(new Tablet({ name: "wltk tablet" }));
  const tool =
    devices.filter((device) => device instanceof TabletTool).find(({ info }) => info.type === type) ??
    seat.addDevice(new TabletTool({ type, axes: ["pressure", "tilt"] }));
  const at = ({ x, y, pressure, tilt }: Required<PenPoint>): InputEvent => ({
    type: "toolMotion",
    tool,
    tablet,
    position: { x, y },
    pressure,
    tilt,
  });

  seat.input(at({ ...first, pressure: 0 }));
  seat.input(at(first), { type: "toolTip", tool, pressed: true });
  let last = first;
  for (const next of path.slice(1)) {
    await perform((done) => seat.input(at(between(last, next, done))));
    last = next;
  }
  seat.input({ type: "toolTip", tool, pressed: false });
  seat.input({ type: "toolLeave", tool });
}

function completePoint({ x, y, pressure = 0.5, tilt = ORIGIN }: PenPoint): Required<PenPoint> {
  if (!(pressure >= 0 && pressure <= 1)) throw new UsageError(`a pen's pressure is 0 to 1, not ${pressure}`);
  if (![tilt.x, tilt.y].every((degrees) => Math.abs(degrees) <= 90))
    throw new UsageError(`a pen's tilt is { x, y } of -90 to 90 degrees, not ${Bun.inspect(tilt)}`);
  return { x, y, pressure, tilt };
}

function between(from: Required<PenPoint>, to: Required<PenPoint>, done: number): Required<PenPoint> {
  const mix = (start: number, end: number): number => start + (end - start) * done;
  const tilt = { x: mix(from.tilt.x, to.tilt.x), y: mix(from.tilt.y, to.tilt.y) };
  return { x: mix(from.x, to.x), y: mix(from.y, to.y), pressure: mix(from.pressure, to.pressure), tilt };
}
