// wltk/client: talk to a Wayland compositor. This file is the whole public surface.

export type { Unsubscribe } from "../base/emitter.ts";
export { TimeoutError, WltkError } from "../base/errors.ts";
export type { Point, Rect, Size } from "../base/geometry.ts";
export type { Fd } from "../ffi/fd.ts";
export { packUint32, unpackUint32 } from "../protocol/arguments.ts";
export { adoptDisplay, type Connection, type ConnectOptions, connect } from "./connection.ts";
export { ConnectionError, MissingGlobalError, ProtocolError } from "./errors.ts";
export type { EventQueue } from "./event-queue.ts";
export type { GlobalSet } from "./global-set.ts";
export { Keyboard, type KeyboardEvents, type KeyEvent } from "./keyboard.ts";
export { type Output, type OutputMode, type OutputState, watchOutputs } from "./outputs.ts";
export type { EventsOf, WlProxy } from "./proxy.ts";
export type { BindOptions, GlobalInfo, GlobalOf, Registry } from "./registry.ts";
export { type Seat, type SeatCapability, type SeatState, watchSeats } from "./seats.ts";
export { type BufferLayout, ShmBuffer } from "./shm-buffer.ts";
export { ShmPool } from "./shm-pool.ts";
