// wltk/client: talk to a Wayland compositor. This file is the whole public surface.

export type { Unsubscribe } from "../base/emitter";
export type { ErrorCode } from "../base/error-codes";
export { TimeoutError, WltkError } from "../base/errors";
export type { Point, Rect, Size } from "../base/geometry";
export type { Fd } from "../ffi/fd";
export { packUint32, unpackUint32 } from "../protocol/arguments";
export { adoptDisplay, type Connection, type ConnectOptions, connect } from "./connection";
export { ConnectionError, MissingGlobalError, ProtocolError } from "./errors";
export type { EventQueue } from "./event-queue";
export type { GlobalSet } from "./global-set";
export { Keyboard, type KeyboardEvents, type KeyEvent } from "./keyboard";
export { type Output, type OutputMode, type OutputState, watchOutputs } from "./outputs";
export type { EventsOf, WlProxy } from "./proxy";
export type { BindOptions, GlobalInfo, GlobalOf, Registry } from "./registry";
export { type Seat, type SeatCapability, type SeatState, watchSeats } from "./seats";
export { type BufferLayout, ShmBuffer } from "./shm-buffer";
export { ShmPool } from "./shm-pool";
