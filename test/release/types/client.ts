// wltk/client as released in 0.1.0: each line is a use that must still compile. See ../README.md.

import {
  adoptDisplay,
  type BindOptions,
  type BufferLayout,
  type Connection,
  ConnectionError,
  type ConnectOptions,
  connect,
  type EventQueue,
  type EventsOf,
  type Fd,
  type GlobalInfo,
  type GlobalOf,
  type GlobalSet,
  Keyboard,
  type KeyboardEvents,
  type KeyEvent,
  MissingGlobalError,
  type Output,
  type OutputMode,
  type OutputState,
  type Point,
  ProtocolError,
  packUint32,
  type Rect,
  type Registry,
  type Seat,
  type SeatCapability,
  type SeatState,
  ShmBuffer,
  ShmPool,
  type Size,
  TimeoutError,
  type Unsubscribe,
  unpackUint32,
  type WlProxy,
  WltkError,
  watchOutputs,
  watchSeats,
} from "wltk/client";
import type * as protocol from "wltk/protocol";
import type { WlBuffer, WlCallback, WlDisplay, WlOutput, WlSeat, WlShm, WlSurface } from "wltk/protocols/wayland";
import type { Lifetime } from "./lifetime";

// Types that the release used and did not export.
type Member = {
  on: (event: "change", listener: () => void) => unknown;
  destroy: () => void;
  onDestroy: (hook: () => void) => Unsubscribe;
};
type Violation = {
  interfaceName: string;
  objectId: number;
  errorCode: number;
  errorName: string | undefined;
  reason: string;
};

// adoptDisplay
(pointer: number | bigint, options?: Pick<ConnectOptions, "timeout">): Promise<Connection> =>
  adoptDisplay(pointer, options);

// BindOptions
(it: { global?: GlobalInfo; minVersion?: number; maxVersion?: number }): BindOptions => it;
(it: BindOptions) => it.global;
(it: BindOptions) => it.minVersion;
(it: BindOptions) => it.maxVersion;

// BufferLayout
(it: { format?: number; stride?: number; width: number; height: number }): BufferLayout => it;
(it: BufferLayout) => it.format;
(it: BufferLayout) => it.stride;
(it: BufferLayout) => it.width;
(it: BufferLayout) => it.height;

// connect
(options?: ConnectOptions): Promise<Connection> => connect(options);

// Connection
(it: Connection): Lifetime => it;
(it: Connection): WlProxy<WlDisplay> => it.display;
(it: Connection): Registry => it.registry;
(it: Connection): WltkError | null => it.error;
(it: Connection): Promise<void> => it.roundtrip();
(it: Connection): void => it.flush();
(it: Connection): void => it.dispatch();
(it: Connection): EventQueue => it.createQueue();
<S extends protocol.Shape>(it: Connection, iface: protocol.Interface<S>, pointer: number | bigint): WlProxy<S> =>
  it.adopt(iface, pointer);
(it: Connection, listener: (error: WltkError) => void) => it.on("error", listener);

// ConnectionError
(code: string, message: string, options?: ErrorOptions): ConnectionError => new ConnectionError(code, message, options);
(it: unknown) => it instanceof ConnectionError;
(it: ConnectionError): WltkError => it;
(it: ConnectionError): string => it.code;

// ConnectOptions
(it: {
  display?: string;
  fd?: number;
  env?: Readonly<Record<string, string | undefined>>;
  timeout?: number;
}): ConnectOptions => it;
(it: ConnectOptions) => it.display;
(it: ConnectOptions) => it.fd;
(it: ConnectOptions) => it.env;
(it: ConnectOptions) => it.timeout;

// EventQueue
(it: EventQueue): Lifetime => it;
<T extends WlProxy>(it: EventQueue, proxy: T): T => it.add(proxy);
(it: EventQueue): void => it.dispatch();
(it: EventQueue): Promise<void> => it.roundtrip();
(it: EventQueue, listener: () => void) => it.on("pending", listener);

// EventsOf
(it: EventsOf<WlSurface>["enter"]): [output: WlProxy<WlOutput> | null] => it;

// Fd
(it: Fd): number => it.number;
(it: Fd): number => it.take();
(it: Fd): void => it.close();
(it: Fd): void => it[Symbol.dispose]();

// GlobalInfo
(it: GlobalInfo): number => it.name;
(it: GlobalInfo): string => it.interface;
(it: GlobalInfo): number => it.version;

// GlobalOf
<S extends protocol.Shape>(it: GlobalOf<S>): S["name"] => it.interface;
<S extends protocol.Shape>(it: GlobalOf<S>, options?: Omit<BindOptions, "global">): WlProxy<S> => it.bind(options);
<S extends protocol.Shape>(it: GlobalOf<S>): number => it.name;
<S extends protocol.Shape>(it: GlobalOf<S>): number => it.version;

// GlobalSet
<T extends Member>(it: GlobalSet<T>): Lifetime => it;
<T extends Member>(it: GlobalSet<T>): T[] => it.all;
<T extends Member>(it: GlobalSet<T>): Iterator<T> => it[Symbol.iterator]();
<T extends Member>(it: GlobalSet<T>, listener: (member: T) => void) => it.on("add", listener);
<T extends Member>(it: GlobalSet<T>, listener: (member: T) => void) => it.on("change", listener);
<T extends Member>(it: GlobalSet<T>, listener: (member: T) => void) => it.on("remove", listener);

// Keyboard
(seat: Seat): Keyboard => new Keyboard(seat);
(it: unknown) => it instanceof Keyboard;
(it: Keyboard): Lifetime => it;
(it: Keyboard): WlProxy<WlSurface> | null => it.focus;
(it: Keyboard, listener: (surface: WlProxy<WlSurface> | null) => void) => it.on("enter", listener);
(it: Keyboard, listener: (surface: WlProxy<WlSurface> | null) => void) => it.on("leave", listener);
(it: Keyboard, listener: (key: KeyEvent) => void) => it.on("press", listener);
(it: Keyboard, listener: (key: KeyEvent) => void) => it.on("release", listener);

// KeyboardEvents
(it: KeyboardEvents): [surface: WlProxy<WlSurface> | null] => it.enter;
(it: KeyboardEvents): [surface: WlProxy<WlSurface> | null] => it.leave;
(it: KeyboardEvents): [key: KeyEvent] => it.press;
(it: KeyboardEvents): [key: KeyEvent] => it.release;

// KeyEvent
(it: KeyEvent): number => it.code;
(it: KeyEvent): number => it.keysym;
(it: KeyEvent): string => it.name;
(it: KeyEvent): string => it.text;
(it: KeyEvent): { readonly shift: boolean; readonly ctrl: boolean; readonly alt: boolean; readonly super: boolean } =>
  it.modifiers;
(it: KeyEvent): boolean => it.repeat;
(it: KeyEvent): number => it.serial;
(it: KeyEvent): number => it.time;

// MissingGlobalError
(interfaceName: string, version?: number): MissingGlobalError => new MissingGlobalError(interfaceName, version);
(it: unknown) => it instanceof MissingGlobalError;
(it: MissingGlobalError): WltkError => it;
(it: MissingGlobalError): string => it.interfaceName;
(it: MissingGlobalError): number => it.version;
(it: MissingGlobalError): string => it.code;

// Output
(it: Output): Lifetime => it;
(it: Output): WlProxy<WlOutput> => it.proxy;
(it: Output): GlobalInfo => it.global;
(it: Output): OutputState => it.state;
(it: Output, listener: (state: OutputState) => void) => it.on("change", listener);

// OutputMode
(it: OutputMode): number => it.refresh;
(it: OutputMode): boolean => it.current;
(it: OutputMode): boolean => it.preferred;
(it: OutputMode): number => it.width;
(it: OutputMode): number => it.height;

// OutputState
(it: OutputState): string => it.name;
(it: OutputState): string => it.description;
(it: OutputState): string => it.make;
(it: OutputState): string => it.model;
(it: OutputState): Size => it.physicalSize;
(it: OutputState): number => it.subpixel;
(it: OutputState): number => it.transform;
(it: OutputState): number => it.scale;
(it: OutputState): number => it.bufferScale;
(it: OutputState): readonly OutputMode[] => it.modes;
(it: OutputState): number => it.x;
(it: OutputState): number => it.y;
(it: OutputState): number => it.width;
(it: OutputState): number => it.height;

// packUint32
(values: Iterable<number>): Uint8Array => packUint32(values);

// Point
(it: { x: number; y: number }): Point => it;
(it: Point): number => it.x;
(it: Point): number => it.y;

// ProtocolError
(violation: Violation): ProtocolError => new ProtocolError(violation);
(it: unknown) => it instanceof ProtocolError;
(it: ProtocolError): WltkError => it;
(it: ProtocolError): string => it.interfaceName;
(it: ProtocolError): number => it.objectId;
(it: ProtocolError): number => it.errorCode;
(it: ProtocolError): string | undefined => it.errorName;
(it: ProtocolError): string => it.reason;
(it: ProtocolError): string => it.code;

// Rect
(it: { x: number; y: number; width: number; height: number }): Rect => it;
(it: Rect): number => it.x;
(it: Rect): number => it.y;
(it: Rect): number => it.width;
(it: Rect): number => it.height;

// Registry
(it: Registry): GlobalInfo[] => it.globals;
(it: Registry, iface: protocol.Interface<protocol.Shape>): GlobalInfo[] => it.list(iface);
(it: Registry, iface: protocol.Interface<protocol.Shape>, version?: number): boolean => it.has(iface, version);
<S extends protocol.Shape>(
  it: Registry,
  iface: protocol.Interface<S>,
  listener: (global: GlobalOf<S>) => void,
): Unsubscribe => it.onAnnounce(iface, listener);
<S extends protocol.Shape>(
  it: Registry,
  iface: protocol.Interface<S>,
  listener: (global: Omit<GlobalOf<S>, "bind">) => void,
): Unsubscribe => it.onRemove(iface, listener);
<S extends protocol.Shape>(it: Registry, iface: protocol.Interface<S>, options?: BindOptions): WlProxy<S> =>
  it.bind(iface, options);
(it: Registry, listener: (global: GlobalInfo) => void) => it.on("add", listener);
(it: Registry, listener: (global: GlobalInfo) => void) => it.on("remove", listener);

// Seat
(it: Seat): Lifetime => it;
(it: Seat): WlProxy<WlSeat> => it.proxy;
(it: Seat): GlobalInfo => it.global;
(it: Seat): SeatState => it.state;
(it: Seat, listener: (state: SeatState) => void) => it.on("change", listener);

// SeatCapability
(it: "pointer" | "keyboard" | "touch"): SeatCapability => it;

// SeatState
(it: SeatState): string => it.name;
(it: SeatState): readonly SeatCapability[] => it.capabilities;

// ShmBuffer
(shm: WlProxy<WlShm>, layout: BufferLayout): ShmBuffer => new ShmBuffer(shm, layout);
(it: unknown) => it instanceof ShmBuffer;
(it: ShmBuffer): Lifetime => it;
(it: ShmBuffer): WlProxy<WlBuffer> => it.proxy;
(it: ShmBuffer): number => it.width;
(it: ShmBuffer): number => it.height;
(it: ShmBuffer): number => it.stride;
(it: ShmBuffer): number => it.format;
(it: ShmBuffer): Uint8Array => it.data;

// ShmPool
(shm: WlProxy<WlShm>): ShmPool => new ShmPool(shm);
(it: unknown) => it instanceof ShmPool;
(it: ShmPool): Lifetime => it;
(it: ShmPool): number => it.size;
(it: ShmPool, layout: BufferLayout): ShmBuffer => it.acquire(layout);
(it: ShmPool, buffer: ShmBuffer): void => it.recycle(buffer);

// Size
(it: { width: number; height: number }): Size => it;
(it: Size): number => it.width;
(it: Size): number => it.height;

// TimeoutError
(message: string): TimeoutError => new TimeoutError(message);
(it: unknown) => it instanceof TimeoutError;
(it: TimeoutError): WltkError => it;
(it: TimeoutError): string => it.code;

// unpackUint32
(bytes: Uint8Array): number[] => unpackUint32(bytes);

// Unsubscribe
(it: () => void): Unsubscribe => it;

// watchOutputs
(connection: Connection): Promise<GlobalSet<Output>> => watchOutputs(connection);

// watchSeats
(connection: Connection): Promise<GlobalSet<Seat>> => watchSeats(connection);

// WlProxy
(it: WlProxy<WlSurface>): Lifetime => it;
(it: WlProxy<WlSurface>): protocol.Interface<WlSurface> => it.interface;
(it: WlProxy<WlSurface>): number[] => [it.version, it.id, it.pointer];
(it: WlProxy<WlSurface>): boolean => it.supports("offset");
(it: WlProxy<WlSurface>): WlProxy<WlCallback> => it.frame();
(it: WlProxy<WlSurface>): WlProxy<WlCallback> => it.request("frame");
(it: WlProxy<WlSurface>, buffer: WlProxy<WlBuffer> | null): undefined => it.attach(buffer, 0, 0);
(it: WlProxy<WlCallback>): Promise<[data: number]> => it.next("done");
(it: WlProxy<WlCallback>, listener: (data: number) => void): Unsubscribe => it.on("done", listener);
(it: WlProxy<WlCallback>, listener: (data: number) => void): Unsubscribe => it.once("done", listener);

// WltkError
(code: string, message: string, options?: ErrorOptions): WltkError => new WltkError(code, message, options);
(it: unknown) => it instanceof WltkError;
(it: WltkError): string => it.code;
