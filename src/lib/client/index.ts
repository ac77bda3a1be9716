// wltk/client: talk to a Wayland compositor.

export { Connection, type ConnectOptions, connect } from "./connection.ts";
export { ConnectionError, MissingGlobalError, ProtocolError } from "./errors.ts";
export type { GlobalSet } from "./global-set.ts";
export { type Output, type OutputMode, type OutputState, watchOutputs } from "./outputs.ts";
export type { EventsOf, WlProxy } from "./proxy.ts";
export type { BindOptions, GlobalInfo, Registry } from "./registry.ts";
export { type Seat, type SeatCapability, type SeatState, watchSeats } from "./seats.ts";
export { ShmBuffer } from "./shm-buffer.ts";
