import type { Point } from "../../base/geometry";
import type { Modifiers } from "../../keymap/state";
import type { Surface } from "../surface/surface";
import type { KeyboardDevice } from "./keyboard-device";

/** The evdev codes of the usual pointer buttons. */
export const Button = { left: 0x110, right: 0x111, middle: 0x112 } as const;

/** Scrolling along one axis. */
export interface Scroll {
  readonly type: "scroll";
  /** A value of `WlPointer.Axis`. */
  readonly axis: number;
  /** In logical pixels; 0 says that a finger has stopped. */
  readonly distance: number;
  /** For a wheel: 120 for each click. */
  readonly value120?: number;
  /** A value of `WlPointer.AxisSource`. */
  readonly source?: number;
}

/**
 * What each type of input event says. Keys and buttons are evdev codes; positions are in the outputs' logical space.
 * A new kind of device adds its own types to this interface with `declare module`, and serves them with `seat.onInput`.
 */
export interface InputEventMap {
  key: { device: KeyboardDevice; key: number; pressed: boolean };
  modifiers: { device: KeyboardDevice; modifiers: Modifiers };
  motion: { position: Point };
  /** `unaccelerated` is how far the device itself moved, if that differs. */
  relativeMotion: { delta: Point; unaccelerated?: Point };
  button: { button: number; pressed: boolean };
  scroll: Omit<Scroll, "type">;
  touchDown: { id: number; position: Point };
  touchMotion: { id: number; position: Point };
  touchUp: { id: number };
  /** Every finger is withdrawn, and what they began should be undone. */
  touchCancel: Record<never, never>;
}

/** What a seat takes from any source. `time` is in milliseconds on the seat's clock; without it, the event is of now. */
export type InputEvent<Type extends keyof InputEventMap = keyof InputEventMap> = {
  [T in Type]: Readonly<{ type: T; time?: number } & InputEventMap[T]>;
}[Type];

/** Sees each event before the seat does, and returns true to swallow it. A swallowed press has no release. */
export type InputFilter = (event: InputEvent) => boolean;

/** What a seat asks of the compositor, which alone knows where things are. */
export interface InputScene {
  /** The topmost surface that takes input at a position. */
  surfaceAt(position: Point): Surface | null;
  /** Where a surface's corner is; null if it is not shown. */
  originOf(surface: Surface): Point | null;
  /** The nearest position that the pointer can reach. */
  confine(position: Point): Point;
}

/** Takes a held button or finger away from the client, as for moving a window or dragging data. */
export interface Grab {
  move(position: Point): void;
  /** The button or finger was released. It is not called for a grab that is stopped. */
  release(): void;
}

/** A button, a finger or a pen that is still down. */
export interface Press {
  /** The surface that it went down on. */
  readonly surface: Surface | null;
  /** Where it is now. */
  readonly position: Point;
  /** The button's evdev code; null for a finger or a pen. */
  readonly button: number | null;
  /** Sends the rest of it to `grab`, until it is released or the returned function is called. */
  grab(grab: Grab): () => void;
}
