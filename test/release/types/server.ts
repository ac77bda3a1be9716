// wltk/server as released in 0.1.0: each line is a use that must still compile. See ../README.md.

import type * as client from "wltk/client";
import type * as protocol from "wltk/protocol";
import type { ExtDataControlManagerV1 } from "wltk/protocols/ext-data-control-v1";
import type { ExtForeignToplevelListV1 } from "wltk/protocols/ext-foreign-toplevel-list-v1";
import type { ExtImageCopyCaptureManagerV1 } from "wltk/protocols/ext-image-copy-capture-v1";
import type { WpFractionalScaleManagerV1 } from "wltk/protocols/fractional-scale-v1";
import type { ZwpIdleInhibitManagerV1 } from "wltk/protocols/idle-inhibit-unstable-v1";
import type { ZwpInputMethodManagerV2, ZwpInputPopupSurfaceV2 } from "wltk/protocols/input-method-unstable-v2";
import type { ZwpPointerConstraintsV1 } from "wltk/protocols/pointer-constraints-unstable-v1";
import type { WpPresentation } from "wltk/protocols/presentation-time";
import type { ZwpPrimarySelectionDeviceManagerV1 } from "wltk/protocols/primary-selection-unstable-v1";
import type { ZwpRelativePointerManagerV1 } from "wltk/protocols/relative-pointer-unstable-v1";
import type { WpSinglePixelBufferManagerV1 } from "wltk/protocols/single-pixel-buffer-v1";
import type { ZwpTextInputManagerV3 } from "wltk/protocols/text-input-unstable-v3";
import type { WpViewporter } from "wltk/protocols/viewporter";
import type { ZwpVirtualKeyboardManagerV1 } from "wltk/protocols/virtual-keyboard-unstable-v1";
import type {
  WlBuffer,
  WlCompositor,
  WlDataDeviceManager,
  WlKeyboard,
  WlOutput,
  WlPointer,
  WlSeat,
  WlShm,
  WlSubcompositor,
  WlSurface,
  WlTouch,
} from "wltk/protocols/wayland";
import type { ZwlrForeignToplevelManagerV1 } from "wltk/protocols/wlr-foreign-toplevel-management-unstable-v1";
import type { ZwlrLayerShellV1, ZwlrLayerSurfaceV1 } from "wltk/protocols/wlr-layer-shell-unstable-v1";
import type { ZwlrOutputManagerV1 } from "wltk/protocols/wlr-output-management-unstable-v1";
import type { ZwlrScreencopyManagerV1 } from "wltk/protocols/wlr-screencopy-unstable-v1";
import type { ZwlrVirtualPointerManagerV1 } from "wltk/protocols/wlr-virtual-pointer-unstable-v1";
import type { WltkControlV1 } from "wltk/protocols/wltk-control-v1";
import type { XdgActivationV1 } from "wltk/protocols/xdg-activation-v1";
import type { ZxdgDecorationManagerV1 } from "wltk/protocols/xdg-decoration-unstable-v1";
import type { ZxdgExporterV2 } from "wltk/protocols/xdg-foreign-unstable-v2";
import type { ZxdgOutputManagerV1 } from "wltk/protocols/xdg-output-unstable-v1";
import type { XdgPopup, XdgToplevel, XdgWmBase } from "wltk/protocols/xdg-shell";
import type { XwaylandShellV1 } from "wltk/protocols/xwayland-shell-v1";
import {
  type ActivationToken,
  type BufferedState,
  type BufferRef,
  type BufferStorage,
  Button,
  type CaptureTarget,
  type Client,
  ClientBuffer,
  type ClientOptions,
  type Color,
  type Commit,
  Control,
  type CopyOptions,
  type Credentials,
  type Cursor,
  type CursorFeed,
  createPixels,
  DataControl,
  DataDevices,
  type DataSource,
  type DecorationMode,
  type DecorationPolicy,
  Destroyable,
  Display,
  type Drag,
  type DrawOptions,
  drawPixels,
  ExtForeignToplevels,
  Fd,
  type Feed,
  type FeedProvider,
  FractionalScale,
  type Frame,
  fillPixels,
  Global,
  type GlobalFilter,
  type GlobalOptions,
  type Grab,
  type Handlers,
  type Head,
  type HeadChanges,
  type HeadOwner,
  IdleInhibit,
  ImageCopyCapture,
  type InputEvent,
  type InputFilter,
  InputMethods,
  type InputPopup,
  type InputScene,
  type Keyboard,
  KeyboardDevice,
  type KeyboardDeviceOptions,
  type KeyboardState,
  Keymap,
  LayerShell,
  type LayerState,
  type LayerSurface,
  LIMITS,
  type Listener,
  type ListenOptions,
  logicalArea,
  type Modifiers,
  NO_MODIFIERS,
  Output,
  type OutputIdentity,
  OutputManagement,
  type OutputMode,
  type OutputOptions,
  type OutputState,
  type PendingCopy,
  type PixelLayout,
  type Pixels,
  type PlacedSurface,
  type Point,
  type Pointer,
  PointerConstraints,
  type PointerImage,
  type Popup,
  type PopupGrab,
  type PopupRules,
  Presentation,
  type Press,
  PrimarySelectionDevices,
  placePopup,
  type ReadonlyPixels,
  type Rect,
  Region,
  RelativePointers,
  type RepeatInfo,
  type Resource,
  ResourceObject,
  Screencopy,
  type Scroll,
  Seat,
  type SeatOptions,
  type Selection,
  SharedObject,
  type ShellOptions,
  type ShellSurface,
  type ShellSurfaceEvents,
  Shm,
  SinglePixelBuffers,
  type Size,
  type StateRules,
  Subcompositor,
  Surface,
  SurfaceFactory,
  type SurfaceProperty,
  type SurfaceTree,
  type TextEdit,
  type TextField,
  TextInputs,
  Toplevel,
  type ToplevelConfig,
  type ToplevelRequest,
  type ToplevelState,
  type Touch,
  type Unsubscribe,
  type Viewport,
  Viewporter,
  Violation,
  VirtualKeyboards,
  VirtualPointers,
  type WantedStates,
  type WindowHandle,
  type WindowInfo,
  WindowList,
  type WindowRequest,
  WlrForeignToplevels,
  WltkError,
  XdgActivation,
  XdgDecorations,
  XdgForeign,
  XdgOutputs,
  XdgShell,
  XwaylandShell,
} from "wltk/server";
import type { Lifetime } from "./lifetime";

// Types that the release used and did not export.
type NoEvents = Record<never, never>;
type EventMap<Events> = { [Name in keyof Events]: unknown[] };
type List<T> = T extends unknown[] ? T : never;
type NewIn<Args> = Args extends unknown[] ? Extract<Args[number], protocol.New>["new"] : never;
type WithoutNew<Args> = Args extends [protocol.New, ...infer Rest]
  ? Rest
  : Args extends [...infer Rest, protocol.New]
    ? Rest
    : Args extends [infer First, ...infer Rest]
      ? [NewIn<Rest>] extends [never]
        ? Args
        : [First, ...WithoutNew<Rest>]
      : Args;
type Sent<Arg> = Arg extends protocol.Ref<infer S> ? Resource<S> : Arg extends protocol.FdArg ? number : Arg;
type Created<Args> = [NewIn<Args>] extends [never] ? undefined : Resource<NewIn<Args>>;
type ErrorName<S extends protocol.Shape> = S["enums"] extends { Error: infer Name } ? Name : never;
type SentArgs<Args> = List<{ [Index in keyof Args]: Sent<Args[Index]> }>;
type EventArgs<S extends protocol.Shape, Name extends keyof S["events"]> = SentArgs<WithoutNew<S["events"][Name]>>;

// ActivationToken
(it: ActivationToken): Client | undefined => it.client;
(it: ActivationToken): number | undefined => it.serial;
(it: ActivationToken): string | undefined => it.appId;
(it: ActivationToken): Surface | undefined => it.surface;

// BufferedState
<T>(it: BufferedState<T>): T => it.current;
<T>(it: BufferedState<T>): T => it.latest;
<T>(it: BufferedState<T>, value: T): void => it.set(value);
<T>(it: BufferedState<T>): T => it.take();
<T>(it: BufferedState<T>, change: (value: T) => T): void => it.revise(change);
<T>(it: BufferedState<T>): void => it.reset();

// BufferRef
(it: BufferRef): Lifetime => it;
(it: BufferRef): ClientBuffer => it.buffer;

// BufferStorage
(it: {
  layout: PixelLayout;
  access: <T>(use: (pixels: Pixels) => T, purpose: "read" | "write") => T;
  verify?: () => void;
  orphan?: () => void;
  free?: () => void;
}): BufferStorage => it;
(it: BufferStorage) => it.layout;
<T>(it: BufferStorage, use: (pixels: Pixels) => T, purpose: "read" | "write"): T => it.access(use, purpose);
(it: BufferStorage) => it.verify;
(it: BufferStorage) => it.orphan;
(it: BufferStorage) => it.free;

// Button
(): 272 => Button.left;
(): 273 => Button.right;
(): 274 => Button.middle;

// CaptureTarget
(it: Output): CaptureTarget => it;
(it: Output): CaptureTarget => it;
(it: WindowHandle): CaptureTarget => it;
(it: WindowHandle): CaptureTarget => it;

// Client
(it: Client): Lifetime => it;
(it: Client): Credentials => it.credentials;
(it: Client): boolean => it.trusted;
(it: Client): Display => it.display;
(it: Client): boolean => it.failed;
(it: Client): boolean => it.hasUnreadEvents;
(it: Client, id: number): Resource<protocol.Shape> | null => it.resource(id);
(it: Client, what: string, limit: string | number): Violation => it.overLimit(what, limit);
(it: Client, message: string): Violation => it.invalidRequest(message);
(it: Client, work: () => void): void => it.guard(work);

// ClientBuffer
(resource: Resource<WlBuffer>, storage: BufferStorage): ClientBuffer => new ClientBuffer(resource, storage);
(it: unknown) => it instanceof ClientBuffer;
(it: ClientBuffer): Omit<ResourceObject<WlBuffer>, "on" | "once" | "destroyWith"> => it;
(it: ClientBuffer): Size => it.size;
(it: ClientBuffer): number => it.format;
(it: ClientBuffer): boolean => it.hasAlpha;
(it: ClientBuffer): number => it.stride;
(it: ClientBuffer): Surface | null => it.surface;
(it: ClientBuffer): BufferRef => it.ref();
<T>(it: ClientBuffer, use: (pixels: ReadonlyPixels) => T): T => it.read(use);
<T>(it: ClientBuffer, use: (pixels: Pixels) => T): T => it.write(use);
(it: ClientBuffer): Resource<WlBuffer> => it.resource;
(it: ClientBuffer, listener: (previous: Size) => void) => it.on("resize", listener);

// ClientOptions
(it: { trusted?: boolean; isBehind?: () => boolean }): ClientOptions => it;
(it: ClientOptions) => it.trusted;
(it: ClientOptions) => it.isBehind;

// Color
(it: readonly [red: number, green: number, blue: number, alpha: number]): Color => it;

// Commit
(it: Commit): Region => it.damage;
(it: Commit): boolean => it.mayDamage;
(it: Commit): Point => it.offset;
(it: Commit): boolean => it.resized;
(it: Commit): boolean => it.onlyPixels;
(it: Commit): ReadonlySet<SurfaceProperty> => it.changed;
(it: Commit, state: object): boolean => it.has(state);

// Control
(seat: Seat, list: WindowList): Control => new Control(seat, list);
(it: unknown) => it instanceof Control;
(it: Control): Omit<Global<WltkControlV1>, "on" | "once" | "destroyWith"> => it;
(it: Control): Display => it.display;

// CopyOptions
(it: CopyOptions): Region | undefined => it.clip;
(it: CopyOptions): number | undefined => it.transform;
(it: CopyOptions): Rect | undefined => it.from;

// createPixels
(size: Size, format?: number): Pixels => createPixels(size, format);

// Credentials
(it: Credentials): number => it.pid;
(it: Credentials): number => it.uid;
(it: Credentials): number => it.gid;

// Cursor
(it: PointerImage): Cursor => it;
(it: "hidden"): Cursor => it;
(it: "default"): Cursor => it;

// CursorFeed
(it: {
  position: Point | null;
  hotspot: Point;
  size: Size;
  format: number;
  read: () => { readonly pixels: Pixels; readonly damage: Region };
  readForCopy?: () => PendingCopy;
  onChange: (listener: () => void) => Unsubscribe;
  destroy: () => void;
  destroyed: boolean;
  onDestroy: (hook: () => void) => Unsubscribe;
}): CursorFeed => it;
(it: CursorFeed): Point | null => it.position;
(it: CursorFeed): Point => it.hotspot;
(it: CursorFeed): Size => it.size;
(it: CursorFeed): number => it.format;
(it: CursorFeed): { readonly pixels: Pixels; readonly damage: Region } => it.read();
(it: CursorFeed): (() => PendingCopy) | undefined => it.readForCopy;
(it: CursorFeed, listener: () => void): Unsubscribe => it.onChange(listener);

// DataControl
(seat: Seat, flavor: "ext" | "wlr"): DataControl => new DataControl(seat, flavor);
(it: unknown) => it instanceof DataControl;
(it: DataControl): Omit<Global<ExtDataControlManagerV1>, "on" | "once" | "destroyWith"> => it;
(it: DataControl): Display => it.display;

// DataDevices
(seat: Seat): DataDevices => new DataDevices(seat);
(it: unknown) => it instanceof DataDevices;
(it: DataDevices): Omit<Global<WlDataDeviceManager>, "on" | "once" | "destroyWith"> => it;
(it: DataDevices): Display => it.display;

// DataSource
(it: {
  mimeTypes: ReadonlySet<string>;
  transfer: (mimeType: string, fd: number) => void;
  cancel: () => void;
  destroyed: boolean;
  onDestroy: (hook: () => void) => Unsubscribe;
}): DataSource => it;
(it: DataSource): ReadonlySet<string> => it.mimeTypes;
(it: DataSource, mimeType: string, fd: number): void => it.transfer(mimeType, fd);
(it: DataSource): void => it.cancel();

// DecorationMode
(it: "clientSide" | "serverSide"): DecorationMode => it;

// DecorationPolicy
(it: (toplevel: Toplevel, wish: "clientSide" | "serverSide" | null) => "clientSide" | "serverSide"): DecorationPolicy =>
  it;

// Destroyable
<Events extends EventMap<Events>>(): Destroyable<Events> => new Destroyable();
(it: unknown) => it instanceof Destroyable;
<Events extends EventMap<Events>>(it: Destroyable<Events>): boolean => it.destroyed;
<Events extends EventMap<Events>>(it: Destroyable<Events>, hook: () => void): Unsubscribe => it.onDestroy(hook);
<Events extends EventMap<Events>>(
  it: Destroyable<Events>,
  parent: Pick<Destroyable<Record<never, never>>, "onDestroy">,
): Destroyable<Events> => it.destroyWith(parent);
<Events extends EventMap<Events>>(it: Destroyable<Events>): void => it.destroy();
<Events extends EventMap<Events>>(it: Destroyable<Events>): string => it.toString();
<Events extends EventMap<Events>>(it: Destroyable<Events>): void => it[Symbol.dispose]();
<Events extends EventMap<Events>, Name extends keyof Events>(
  it: Destroyable<Events>,
  name: Name,
  listener: (...args: Events[Name]) => void,
): Unsubscribe => it.on(name, listener);
<Events extends EventMap<Events>, Name extends keyof Events>(
  it: Destroyable<Events>,
  name: Name,
  listener: (...args: Events[Name]) => void,
): Unsubscribe => it.once(name, listener);

// Display
(): Display => new Display();
(it: unknown) => it instanceof Display;
(it: Display): Lifetime => it;
(it: Display): ReadonlySet<Client> => it.clients;
(it: Display, options?: ListenOptions): Listener => it.listen(options);
(it: Display, listener: Listener): Listener => it.accept(listener);
(it: Display, socket: Fd, options?: ClientOptions): Client => it.addClient(socket, options);
(it: Display): Fd => it.connect();
(it: Display, filter: GlobalFilter): (() => void) => it.addGlobalFilter(filter);
(it: Display): number => it.nextSerial();
(it: Display, task: () => void): void => it.defer(task);
(it: Display): void => it.dispatch();
(it: Display): void => it.flush();
(it: Display): void => it.destroy();
(it: Display, listener: (client: Client) => void) => it.on("client", listener);
(it: Display, listener: (violation: Violation) => void) => it.on("violation", listener);
(it: Display, listener: (error: unknown, client: Client | null) => void) => it.on("fault", listener);

// Drag
(it: Drag): Lifetime => it;
(it: Drag): PointerImage | null => it.icon;
(it: Drag): Point => it.position;
(it: Drag): Surface | null => it.target;
(it: Drag, listener: (position: Point) => void) => it.on("move", listener);

// DrawOptions
(it: {
  to?: Rect;
  from?: Rect;
  transform?: number;
  clip?: Region;
  opacity?: number;
  blend?: boolean;
  filter?: "nearest" | "bilinear";
}): DrawOptions => it;
(it: DrawOptions) => it.to;
(it: DrawOptions) => it.from;
(it: DrawOptions) => it.transform;
(it: DrawOptions) => it.clip;
(it: DrawOptions) => it.opacity;
(it: DrawOptions) => it.blend;
(it: DrawOptions) => it.filter;

// drawPixels
(target: Pixels, source: Pixels, options?: DrawOptions): void => drawPixels(target, source, options);

// ExtForeignToplevels
(display: Display, list: WindowList): ExtForeignToplevels => new ExtForeignToplevels(display, list);
(it: unknown) => it instanceof ExtForeignToplevels;
(it: ExtForeignToplevels): Omit<Global<ExtForeignToplevelListV1>, "on" | "once" | "destroyWith"> => it;
(it: ExtForeignToplevels): Display => it.display;

// Fd
(): typeof client.Fd => Fd;

// Feed
(it: {
  size: Size;
  format: number;
  read: () => { readonly pixels: Pixels; readonly damage: Region };
  readForCopy?: () => PendingCopy;
  onChange: (listener: () => void) => Unsubscribe;
  destroy: () => void;
  destroyed: boolean;
  onDestroy: (hook: () => void) => Unsubscribe;
}): Feed => it;
(it: Feed): Size => it.size;
(it: Feed): number => it.format;
(it: Feed): { readonly pixels: Pixels; readonly damage: Region } => it.read();
(it: Feed): (() => PendingCopy) | undefined => it.readForCopy;
(it: Feed, listener: () => void): Unsubscribe => it.onChange(listener);

// FeedProvider
(it: {
  open: (target: CaptureTarget, options: { cursor: boolean }) => Feed;
  openCursor: (target: CaptureTarget) => CursorFeed;
  now: () => number;
}): FeedProvider => it;
(it: FeedProvider, target: CaptureTarget, options: { cursor: boolean }): Feed => it.open(target, options);
(it: FeedProvider, target: CaptureTarget): CursorFeed => it.openCursor(target);
(it: FeedProvider): number => it.now();

// fillPixels
(target: Pixels, color: Color, options?: Pick<DrawOptions, "to" | "clip" | "blend">): void =>
  fillPixels(target, color, options);

// FractionalScale
(display: Display): FractionalScale => new FractionalScale(display);
(it: unknown) => it instanceof FractionalScale;
(it: FractionalScale): Omit<Global<WpFractionalScaleManagerV1>, "on" | "once" | "destroyWith"> => it;
(it: FractionalScale): Display => it.display;

// Frame
(it: { time: number; interval: number; sequence: number }): Frame => it;
(it: Frame): number => it.time;
(it: Frame): number => it.interval;
(it: Frame): number => it.sequence;

// Global
<S extends protocol.Shape, Events extends EventMap<Events>>(
  display: Display,
  iface: protocol.Interface<S>,
  options: GlobalOptions,
): Global<S, Events> => new Global(display, iface, options);
(it: unknown) => it instanceof Global;
<S extends protocol.Shape, Events extends EventMap<Events>>(
  it: Global<S, Events>,
): Omit<SharedObject<S>, "on" | "once" | "destroyWith"> => it;
<S extends protocol.Shape, Events extends EventMap<Events>>(it: Global<S, Events>): protocol.Interface<S> =>
  it.interface;
<S extends protocol.Shape, Events extends EventMap<Events>>(it: Global<S, Events>): number => it.version;
<S extends protocol.Shape, Events extends EventMap<Events>>(it: Global<S, Events>): boolean => it.privileged;
<S extends protocol.Shape, Events extends EventMap<Events>>(it: Global<S, Events>): Display => it.display;

// GlobalFilter
(it: (client: Client, global: Global<protocol.Shape, NoEvents>) => boolean): GlobalFilter => it;

// GlobalOptions
(it: { version: number; privileged?: boolean }): GlobalOptions => it;
(it: GlobalOptions) => it.version;
(it: GlobalOptions) => it.privileged;

// Grab
(it: { move: (position: Point) => void; release: () => void }): Grab => it;
(it: Grab, position: Point): void => it.move(position);
(it: Grab): void => it.release();

// Handlers
(attach: (buffer: Resource<WlBuffer> | null, x: number, y: number) => void): Handlers<WlSurface> => ({ attach });

// Head
(it: Head): OutputIdentity => it.identity;
(it: Head): boolean => it.enabled;
(it: Head): OutputState => it.state;

// HeadChanges
<H extends Head>(it: ReadonlyMap<H, OutputState | null>): HeadChanges<H> => it;
<H extends Head>(it: HeadChanges<H>): ReadonlyMap<H, OutputState | null> => it;

// HeadOwner
<H extends Head>(it: {
  heads: () => readonly H[];
  test: (changes: HeadChanges<H>) => boolean;
  apply: (changes: HeadChanges<H>) => void;
}): HeadOwner<H> => it;
<H extends Head>(it: HeadOwner<H>): readonly H[] => it.heads();
<H extends Head>(it: HeadOwner<H>, changes: HeadChanges<H>): boolean => it.test(changes);
<H extends Head>(it: HeadOwner<H>, changes: HeadChanges<H>): void => it.apply(changes);

// IdleInhibit
(display: Display): IdleInhibit => new IdleInhibit(display);
(it: unknown) => it instanceof IdleInhibit;
(it: IdleInhibit): Omit<Global<ZwpIdleInhibitManagerV1>, "on" | "once" | "destroyWith"> => it;
(it: IdleInhibit): ReadonlySet<Surface> => it.surfaces;
(it: IdleInhibit): Display => it.display;
(it: IdleInhibit, listener: () => void) => it.on("change", listener);

// ImageCopyCapture
(display: Display, provider: FeedProvider): ImageCopyCapture => new ImageCopyCapture(display, provider);
(it: unknown) => it instanceof ImageCopyCapture;
(it: ImageCopyCapture): Omit<Global<ExtImageCopyCaptureManagerV1>, "on" | "once" | "destroyWith"> => it;
(it: ImageCopyCapture): Display => it.display;

// InputEvent
(it: {
  readonly type: "key";
  readonly device: KeyboardDevice;
  readonly key: number;
  readonly pressed: boolean;
}): InputEvent => it;
(
  it: InputEvent,
): { readonly type: "key"; readonly device: KeyboardDevice; readonly key: number; readonly pressed: boolean } | false =>
  it.type === "key" && it;
(it: { readonly type: "modifiers"; readonly device: KeyboardDevice; readonly modifiers: Modifiers }): InputEvent => it;
(
  it: InputEvent,
): { readonly type: "modifiers"; readonly device: KeyboardDevice; readonly modifiers: Modifiers } | false =>
  it.type === "modifiers" && it;
(it: { readonly type: "motion"; readonly position: Point }): InputEvent => it;
(it: InputEvent): { readonly type: "motion"; readonly position: Point } | false => it.type === "motion" && it;
(it: { readonly type: "relativeMotion"; readonly delta: Point }): InputEvent => it;
(it: InputEvent): { readonly type: "relativeMotion"; readonly delta: Point } | false =>
  it.type === "relativeMotion" && it;
(it: { readonly type: "button"; readonly button: number; readonly pressed: boolean }): InputEvent => it;
(it: InputEvent): { readonly type: "button"; readonly button: number; readonly pressed: boolean } | false =>
  it.type === "button" && it;
(it: Scroll): InputEvent => it;
(it: InputEvent): Scroll | false => it.type === "scroll" && it;
(it: { readonly type: "touchDown" | "touchMotion"; readonly id: number; readonly position: Point }): InputEvent => it;
(
  it: InputEvent,
): { readonly type: "touchDown" | "touchMotion"; readonly id: number; readonly position: Point } | false =>
  (it.type === "touchDown" || it.type === "touchMotion") && it;
(it: { readonly type: "touchUp"; readonly id: number }): InputEvent => it;
(it: InputEvent): { readonly type: "touchUp"; readonly id: number } | false => it.type === "touchUp" && it;

// InputFilter
(it: (event: InputEvent) => boolean): InputFilter => it;

// InputMethods
(textInputs: TextInputs): InputMethods => new InputMethods(textInputs);
(it: unknown) => it instanceof InputMethods;
(it: InputMethods): Omit<Global<ZwpInputMethodManagerV2>, "on" | "once" | "destroyWith"> => it;
(it: InputMethods): Display => it.display;
(it: InputMethods, listener: (popup: InputPopup) => void) => it.on("popup", listener);

// InputPopup
(it: InputPopup): Omit<ResourceObject<ZwpInputPopupSurfaceV2>, "on" | "once" | "destroyWith"> => it;
(it: InputPopup): Surface => it.surface;
(it: InputPopup, options: Rect): void => it.setCursorRect(options);
(it: InputPopup): Resource<ZwpInputPopupSurfaceV2> => it.resource;

// InputScene
(it: {
  surfaceAt: (position: Point) => Surface | null;
  originOf: (surface: Surface) => Point | null;
  confine: (position: Point) => Point;
}): InputScene => it;
(it: InputScene, position: Point): Surface | null => it.surfaceAt(position);
(it: InputScene, surface: Surface): Point | null => it.originOf(surface);
(it: InputScene, position: Point): Point => it.confine(position);

// Keyboard
(it: Keyboard): Omit<SharedObject<WlKeyboard>, "on" | "once" | "destroyWith"> => it;
(it: Keyboard): KeyboardDevice => it.device;
(it: Keyboard): KeyboardDevice => it.activeDevice;
(it: Keyboard): RepeatInfo => it.repeat;
(it: Keyboard, value: RepeatInfo) => (it.repeat = value);
(it: Keyboard): Surface | null => it.focus;
(it: Keyboard, value: Surface | null) => (it.focus = value);
(it: Keyboard, listener: (surface: Surface | null) => void) => it.on("focus", listener);
(it: Keyboard, listener: (surface: Surface | null) => void) => it.on("focused", listener);

// KeyboardDevice
(seat: Seat, keymap: Keymap, options?: KeyboardDeviceOptions): KeyboardDevice =>
  new KeyboardDevice(seat, keymap, options);
(it: unknown) => it instanceof KeyboardDevice;
(it: KeyboardDevice): Lifetime => it;
(it: KeyboardDevice): Client | null => it.client;
(it: KeyboardDevice): Keymap => it.keymap;
(it: KeyboardDevice, value: Keymap) => (it.keymap = value);
(it: KeyboardDevice): KeyboardState => it.state;
(it: KeyboardDevice, key: number, pressed: boolean): void => it.key(key, pressed);
(it: KeyboardDevice, modifiers: Modifiers): void => it.setModifiers(modifiers);
(it: KeyboardDevice): void => it.releaseAll();

// KeyboardDeviceOptions
(it: { reportsModifiers?: boolean; client?: Client }): KeyboardDeviceOptions => it;
(it: KeyboardDeviceOptions) => it.reportsModifiers;
(it: KeyboardDeviceOptions) => it.client;

// KeyboardState
(it: KeyboardState): Lifetime => it;
(it: KeyboardState): Modifiers => it.modifiers;
(it: KeyboardState, value: Modifiers) => (it.modifiers = value);
(it: KeyboardState, key: number, pressed: boolean): boolean => it.updateKey(key, pressed);
(it: KeyboardState, modifier: "shift" | "ctrl" | "alt" | "super"): boolean => it.isActive(modifier);
(it: KeyboardState, key: number): number => it.keysym(key);
(it: KeyboardState, key: number): string => it.text(key);

// Keymap
(layout: string): Keymap => Keymap.fromLayout(layout);
(text: string | Uint8Array): Keymap => Keymap.fromText(text);
(fd: number, size: number): Keymap => Keymap.fromFile(fd, size);
(it: unknown) => it instanceof Keymap;
(it: Keymap): Lifetime => it;
(it: Keymap): string => it.text;
(it: Keymap, key: number): string => it.keyName(key);

// LayerShell
(display: Display, options?: ShellOptions): LayerShell => new LayerShell(display, options);
(it: unknown) => it instanceof LayerShell;
(it: LayerShell): Omit<Global<ZwlrLayerShellV1>, "on" | "once" | "destroyWith"> => it;
(it: LayerShell): Display => it.display;
(it: LayerShell, listener: (layerSurface: LayerSurface) => void) => it.on("layerSurface", listener);

// LayerState
(it: LayerState): number => it.layer;
(it: LayerState): Size => it.size;
(it: LayerState): number => it.anchor;
(it: LayerState): { readonly top: number; readonly right: number; readonly bottom: number; readonly left: number } =>
  it.margin;
(it: LayerState): number => it.exclusiveZone;
(it: LayerState): number => it.exclusiveEdge;
(it: LayerState): number => it.keyboardInteractivity;

// LayerSurface
(it: LayerSurface): Omit<ShellSurface<ZwlrLayerSurfaceV1>, "on" | "once" | "destroyWith"> => it;
(it: LayerSurface): Output | null => it.output;
(it: LayerSurface): string => it.namespace;
(it: LayerSurface): LayerState => it.state;
(it: LayerSurface, options: Size): void => it.configure(options);
(it: LayerSurface): void => it.close();
(it: LayerSurface): Surface => it.surface;
(it: LayerSurface): Resource<ZwlrLayerSurfaceV1> => it.resource;
(it: LayerSurface, listener: () => void) => it.on("initialCommit", listener);
(it: LayerSurface, listener: () => void) => it.on("map", listener);
(it: LayerSurface, listener: () => void) => it.on("commit", listener);
(it: LayerSurface, listener: () => void) => it.on("unmap", listener);
(it: LayerSurface, listener: (popup: Popup) => void) => it.on("popup", listener);

// LIMITS
(): number => LIMITS.objects;
(): Readonly<Partial<Record<string, number>>> => LIMITS.objectsOfKind;
(): number => LIMITS.registries;
(): number => LIMITS.shmPools;
(): number => LIMITS.shmPoolsInAll;
(): number => LIMITS.shmBytes;
(): number => LIMITS.treeDepth;
(): number => LIMITS.subsurfacesPerParent;
(): number => LIMITS.regionRects;
(): number => LIMITS.mimeTypes;
(): number => LIMITS.textBytes;
(): number => LIMITS.pendingConfigures;
(): number => LIMITS.unreadBytes;
(): number => LIMITS.unreadFds;
(): number => LIMITS.catchUpMilliseconds;

// Listener
(it: Listener): Lifetime => it;
(it: Listener): string => it.name;
(it: Listener): string => it.path;
(it: Listener): { readonly WAYLAND_DISPLAY: string; readonly XDG_RUNTIME_DIR: string } => it.env;
(it: Listener): void => it.acceptWaiting();
(it: Listener, listener: (socket: Fd) => void) => it.on("connection", listener);

// ListenOptions
(it: { socket?: string; env?: Readonly<Record<string, string | undefined>> }): ListenOptions => it;
(it: ListenOptions) => it.socket;
(it: ListenOptions) => it.env;

// logicalArea
(options: OutputState): Rect => logicalArea(options);

// Modifiers
(it: { depressed: number; latched: number; locked: number; group: number }): Modifiers => it;
(it: Modifiers): number => it.depressed;
(it: Modifiers): number => it.latched;
(it: Modifiers): number => it.locked;
(it: Modifiers): number => it.group;

// NO_MODIFIERS
(): number => NO_MODIFIERS.depressed;
(): number => NO_MODIFIERS.latched;
(): number => NO_MODIFIERS.locked;
(): number => NO_MODIFIERS.group;

// Output
(display: Display, options: OutputOptions): Output => new Output(display, options);
(it: unknown) => it instanceof Output;
(it: Output): Omit<Global<WlOutput>, "on" | "once" | "destroyWith"> => it;
(it: Output): OutputIdentity => it.identity;
(it: Output): OutputState => it.state;
(it: Output): Rect => it.area;
(it: Output, change: Partial<OutputState>): void => it.update(change);
(it: Output, surface: Surface): void => it.enter(surface);
(it: Output, surface: Surface): void => it.leave(surface);
(it: Output): Display => it.display;
(it: Output, listener: () => void) => it.on("change", listener);
(it: Output, listener: (resource: Resource<WlOutput>) => void) => it.on("bind", listener);

// OutputIdentity
(it: { name: string; description: string; make: string; model: string }): OutputIdentity => it;
(it: OutputIdentity): string => it.name;
(it: OutputIdentity): string => it.description;
(it: OutputIdentity): string => it.make;
(it: OutputIdentity): string => it.model;

// OutputManagement
<H extends Head>(display: Display, owner: HeadOwner<H>): OutputManagement<H> => new OutputManagement(display, owner);
(it: unknown) => it instanceof OutputManagement;
<H extends Head>(it: OutputManagement<H>): Omit<Global<ZwlrOutputManagerV1>, "on" | "once" | "destroyWith"> => it;
<H extends Head>(it: OutputManagement<H>): void => it.announce();
<H extends Head>(it: OutputManagement<H>): Display => it.display;

// OutputMode
(it: { refresh: number; width: number; height: number }): OutputMode => it;
(it: OutputMode): number => it.refresh;
(it: OutputMode): number => it.width;
(it: OutputMode): number => it.height;

// OutputOptions
(it: {
  name: string;
  mode: OutputMode;
  description?: string;
  make?: string;
  model?: string;
  position?: Point;
  scale?: number;
  transform?: number;
}): OutputOptions => it;
(it: OutputOptions) => it.name;
(it: OutputOptions) => it.mode;
(it: OutputOptions) => it.description;
(it: OutputOptions) => it.make;
(it: OutputOptions) => it.model;
(it: OutputOptions) => it.position;
(it: OutputOptions) => it.scale;
(it: OutputOptions) => it.transform;

// OutputState
(it: { mode: OutputMode; position: Point; scale: number; transform: number }): OutputState => it;
(it: OutputState): OutputMode => it.mode;
(it: OutputState): Point => it.position;
(it: OutputState): number => it.scale;
(it: OutputState): number => it.transform;

// PendingCopy
(it: { damage: Region; copyTo: (target: Pixels, options: CopyOptions) => void }): PendingCopy => it;
(it: PendingCopy): Region => it.damage;
(it: PendingCopy): ((target: Pixels, options: CopyOptions) => void) => it.copyTo;

// PixelLayout
(it: { stride: number; format: number; width: number; height: number }): PixelLayout => it;
(it: PixelLayout) => it.stride;
(it: PixelLayout) => it.format;
(it: PixelLayout) => it.width;
(it: PixelLayout) => it.height;

// Pixels
(it: { data: Uint8Array; stride: number; format: number; width: number; height: number }): Pixels => it;
(it: Pixels): Uint8Array => it.data;
(it: Pixels): number => it.stride;
(it: Pixels): number => it.format;
(it: Pixels): number => it.width;
(it: Pixels): number => it.height;

// PlacedSurface
(it: PlacedSurface): Surface => it.surface;
(it: PlacedSurface): Point => it.position;

// placePopup
(rules: PopupRules, bounds: Rect): Rect => placePopup(rules, bounds);

// Point
(it: client.Point): Point => it;
(it: Point): client.Point => it;

// Pointer
(it: Pointer): Omit<SharedObject<WlPointer>, "on" | "once" | "destroyWith"> => it;
(it: Pointer): Point | null => it.position;
(it: Pointer): Surface | null => it.focus;
(it: Pointer): Cursor => it.cursor;
(it: Pointer): Press | null => it.heldPress;
(it: Pointer, position: Point): void => it.warp(position);
(it: Pointer, listener: (delta: Point) => void) => it.on("motion", listener);
(it: Pointer, listener: (position: Point) => void) => it.on("move", listener);
(it: Pointer, listener: (surface: Surface | null) => void) => it.on("focus", listener);
(it: Pointer, listener: (cursor: Cursor) => void) => it.on("cursor", listener);

// PointerConstraints
(seat: Seat): PointerConstraints => new PointerConstraints(seat);
(it: unknown) => it instanceof PointerConstraints;
(it: PointerConstraints): Omit<Global<ZwpPointerConstraintsV1>, "on" | "once" | "destroyWith"> => it;
(it: PointerConstraints): Display => it.display;

// PointerImage
(it: PointerImage): Lifetime => it;
(it: PointerImage): Surface => it.surface;
(it: PointerImage): Point => it.hotspot;

// Popup
(it: Popup): Omit<ShellSurface<XdgPopup>, "on" | "once" | "destroyWith"> => it;
(it: Popup): PopupRules => it.rules;
(it: Popup): Rect => it.geometry;
(it: Popup): Rect => it.placement;
(it: Popup, bounds: Rect): void => it.place(bounds);
(it: Popup): void => it.dismiss();
(it: Popup): Surface => it.surface;
(it: Popup): Resource<XdgPopup> => it.resource;
(it: Popup, listener: () => void) => it.on("reposition", listener);
(it: Popup, listener: () => void) => it.on("initialCommit", listener);
(it: Popup, listener: () => void) => it.on("map", listener);
(it: Popup, listener: () => void) => it.on("commit", listener);
(it: Popup, listener: () => void) => it.on("unmap", listener);
(it: Popup, listener: (popup: Popup) => void) => it.on("popup", listener);

// PopupGrab
(it: PopupGrab): Surface | null => it.topSurface;
(it: PopupGrab): void => it.dismiss();
(it: PopupGrab, listener: () => void) => it.on("change", listener);

// PopupRules
(it: {
  size: Size;
  anchorRect: Rect;
  anchor: number;
  gravity: number;
  constraintAdjustment: number;
  offset: Point;
  reactive: boolean;
}): PopupRules => it;
(it: PopupRules): Size => it.size;
(it: PopupRules): Rect => it.anchorRect;
(it: PopupRules): number => it.anchor;
(it: PopupRules): number => it.gravity;
(it: PopupRules): number => it.constraintAdjustment;
(it: PopupRules): Point => it.offset;
(it: PopupRules): boolean => it.reactive;

// Presentation
(display: Display): Presentation => new Presentation(display);
(it: unknown) => it instanceof Presentation;
(it: Presentation): Omit<Global<WpPresentation>, "on" | "once" | "destroyWith"> => it;
(it: Presentation, surface: Surface): boolean => it.isAwaited(surface);
(it: Presentation, surface: Surface, output: Output | null, frame: Frame): void => it.report(surface, output, frame);
(it: Presentation): Display => it.display;

// Press
(it: Press): Surface | null => it.surface;
(it: Press): Point => it.position;
(it: Press): number | null => it.button;
(it: Press, grab: Grab): (() => void) => it.grab(grab);

// PrimarySelectionDevices
(seat: Seat): PrimarySelectionDevices => new PrimarySelectionDevices(seat);
(it: unknown) => it instanceof PrimarySelectionDevices;
(it: PrimarySelectionDevices): Omit<Global<ZwpPrimarySelectionDeviceManagerV1>, "on" | "once" | "destroyWith"> => it;
(it: PrimarySelectionDevices): Display => it.display;

// ReadonlyPixels
(it: ReadonlyPixels): Readonly<Uint8Array> => it.data;
(it: ReadonlyPixels): number => it.stride;
(it: ReadonlyPixels): number => it.format;
(it: ReadonlyPixels): number => it.width;
(it: ReadonlyPixels): number => it.height;

// Rect
(it: client.Rect): Rect => it;
(it: Rect): client.Rect => it;

// Region
(): Region => Region.EMPTY;
(): Region => Region.EVERYTHING;
(rects: Iterable<Rect>): Region => Region.of(rects);
(rect: Rect): Region => Region.ofRect(rect);
(it: unknown) => it instanceof Region;
(it: Region): readonly Rect[] => it.rects;
(it: Region): boolean => it.isEmpty;
(it: Region): Rect => it.bounds;
(it: Region, point: Point): boolean => it.contains(point);
(it: Region, other: Region): boolean => it.equals(other);
(it: Region, other: Rect | Region): Region => it.union(other);
(it: Region, other: Rect | Region): Region => it.intersect(other);
(it: Region, other: Rect | Region): Region => it.subtract(other);
(it: Region, by: Point): Region => it.translate(by);
(it: Region, convert: (rect: Rect) => Rect): Region => it.map(convert);
(it: Region, count: number): Region => it.simplify(count);

// RelativePointers
(seat: Seat): RelativePointers => new RelativePointers(seat);
(it: unknown) => it instanceof RelativePointers;
(it: RelativePointers): Omit<Global<ZwpRelativePointerManagerV1>, "on" | "once" | "destroyWith"> => it;
(it: RelativePointers): Display => it.display;

// RepeatInfo
(it: { rate: number; delay: number }): RepeatInfo => it;
(it: RepeatInfo): number => it.rate;
(it: RepeatInfo): number => it.delay;

// Resource
<S extends protocol.Shape>(it: Resource<S>): Lifetime => it;
<S extends protocol.Shape>(it: Resource<S>): protocol.Interface<S> => it.interface;
<S extends protocol.Shape>(it: Resource<S>): number => it.id;
<S extends protocol.Shape>(it: Resource<S>): Client => it.client;
<S extends protocol.Shape>(it: Resource<S>): number => it.version;
<S extends protocol.Shape>(it: Resource<S>, handlers: Handlers<S>, owner?: object | null): Resource<S> =>
  it.handle(handlers, owner);
<S extends protocol.Shape>(it: Resource<S>): void => it.makeInert();
<S extends protocol.Shape, T>(it: Resource<S>, kind: abstract new (...args: never) => T): T | null => it.owner(kind);
<S extends protocol.Shape, Name extends keyof S["events"]>(
  it: Resource<S>,
  name: Name,
  ...args: List<{ [Index in keyof WithoutNew<S["events"][Name]>]: Sent<WithoutNew<S["events"][Name]>[Index]> }>
): Created<S["events"][Name]> => it.send(name, ...args);
<S extends protocol.Shape>(it: Resource<S>, name: ErrorName<S>, message: string): Violation => it.error(name, message);
<S extends protocol.Shape>(it: Resource<S>, code: number, message: string): Violation =>
  it.errorWithCode(code, message);
<S extends protocol.Shape>(it: Resource<S>): void => it.destroy();
<S extends protocol.Shape>(it: Resource<S>): string => it.toString();

// ResourceObject
<S extends protocol.Shape, Events extends EventMap<Events>>(resource: Resource<S>): ResourceObject<S, Events> =>
  new ResourceObject(resource);
(it: unknown) => it instanceof ResourceObject;
<S extends protocol.Shape, Events extends EventMap<Events>>(it: ResourceObject<S, Events>): Lifetime => it;
<S extends protocol.Shape, Events extends EventMap<Events>>(it: ResourceObject<S, Events>): Resource<S> => it.resource;
<S extends protocol.Shape, Events extends EventMap<Events>>(it: ResourceObject<S, Events>): Client => it.client;
<S extends protocol.Shape, Events extends EventMap<Events>>(it: ResourceObject<S, Events>): string => it.toString();

// Screencopy
(display: Display, provider: FeedProvider): Screencopy => new Screencopy(display, provider);
(it: unknown) => it instanceof Screencopy;
(it: Screencopy): Omit<Global<ZwlrScreencopyManagerV1>, "on" | "once" | "destroyWith"> => it;
(it: Screencopy): Display => it.display;

// Scroll
(it: { type: "scroll"; axis: number; distance: number; value120?: number; source?: number }): Scroll => it;
(it: Scroll): "scroll" => it.type;
(it: Scroll): number => it.axis;
(it: Scroll): number => it.distance;
(it: Scroll): number | undefined => it.value120;
(it: Scroll): number | undefined => it.source;

// Seat
(display: Display, options?: SeatOptions): Seat => new Seat(display, options);
(it: unknown) => it instanceof Seat;
(it: Seat): Omit<Global<WlSeat>, "on" | "once" | "destroyWith"> => it;
(it: Seat): string => it.name;
(it: Seat): InputScene => it.scene;
(it: Seat): (() => number) => it.now;
(it: Seat): Keyboard => it.keyboard;
(it: Seat): Pointer => it.pointer;
(it: Seat): Touch => it.touch;
(it: Seat): Selection => it.selection;
(it: Seat): Selection => it.primarySelection;
(it: Seat): PopupGrab => it.popupGrab;
(it: Seat): Drag | null => it.drag;
(it: Seat, ...events: InputEvent[]): void => it.input(...events);
(it: Seat, filter: InputFilter): Unsubscribe => it.addFilter(filter);
(it: Seat): void => it.sceneChanged();
(it: Seat, client: Client, serial: number): Press | null => it.findPress(client, serial);
(it: Seat): Display => it.display;
(it: Seat, listener: (press: Press) => void) => it.on("press", listener);
(it: Seat, listener: (drag: Drag) => void) => it.on("drag", listener);

// SeatOptions
(it: { scene?: InputScene; layout?: string; name?: string; now?: () => number }): SeatOptions => it;
(it: SeatOptions) => it.scene;
(it: SeatOptions) => it.layout;
(it: SeatOptions) => it.name;
(it: SeatOptions) => it.now;

// Selection
(it: Selection): DataSource | null => it.source;
(it: Selection, value: DataSource | null) => (it.source = value);
(it: Selection, listener: (source: DataSource | null) => void) => it.on("change", listener);

// SharedObject
<S extends protocol.Shape, Events extends EventMap<Events>>(): SharedObject<S, Events> => new SharedObject();
(it: unknown) => it instanceof SharedObject;
<S extends protocol.Shape, Events extends EventMap<Events>>(it: SharedObject<S, Events>): Lifetime => it;
<S extends protocol.Shape, Events extends EventMap<Events>>(it: SharedObject<S, Events>): Resource<S>[] => it.resources;
<S extends protocol.Shape, Events extends EventMap<Events>>(
  it: SharedObject<S, Events>,
  client: Client | null | undefined,
): ReadonlySet<Resource<S>> => it.resourcesOf(client);
<S extends protocol.Shape, Events extends EventMap<Events>>(it: SharedObject<S, Events>, resource: Resource<S>): void =>
  it.add(resource);
<S extends protocol.Shape, Events extends EventMap<Events>, Name extends keyof S["events"]>(
  it: SharedObject<S, Events>,
  client: Client | null | undefined,
  name: Name,
  ...args: EventArgs<S, Name>
): void => it.sendTo(client, name, ...args);
<S extends protocol.Shape, Events extends EventMap<Events>, Name extends keyof S["events"]>(
  it: SharedObject<S, Events>,
  name: Name,
  ...args: EventArgs<S, Name>
): void => it.sendToAll(name, ...args);

// ShellOptions
(it: { strict?: boolean }): ShellOptions => it;
(it: ShellOptions) => it.strict;

// ShellSurface
<S extends protocol.Shape, State, Events extends ShellSurfaceEvents & EventMap<Events>>(
  it: ShellSurface<S, State, Events>,
): Omit<ResourceObject<S>, "on" | "once" | "destroyWith"> => it;
<S extends protocol.Shape, State, Events extends ShellSurfaceEvents & EventMap<Events>>(
  it: ShellSurface<S, State, Events>,
): Surface => it.surface;
<S extends protocol.Shape, State, Events extends ShellSurfaceEvents & EventMap<Events>>(
  it: ShellSurface<S, State, Events>,
): boolean => it.mapped;
<S extends protocol.Shape, State, Events extends ShellSurfaceEvents & EventMap<Events>>(
  it: ShellSurface<S, State, Events>,
): boolean => it.initialized;
<S extends protocol.Shape, State, Events extends ShellSurfaceEvents & EventMap<Events>>(
  it: ShellSurface<S, State, Events>,
): Resource<S> => it.resource;
(it: ShellSurface, listener: () => void) => it.on("initialCommit", listener);
(it: ShellSurface, listener: () => void) => it.on("map", listener);
(it: ShellSurface, listener: () => void) => it.on("commit", listener);
(it: ShellSurface, listener: () => void) => it.on("unmap", listener);
(it: ShellSurface, listener: (popup: Popup) => void) => it.on("popup", listener);

// ShellSurfaceEvents
(it: ShellSurfaceEvents): [] => it.initialCommit;
(it: ShellSurfaceEvents): [] => it.map;
(it: ShellSurfaceEvents): [] => it.commit;
(it: ShellSurfaceEvents): [] => it.unmap;
(it: ShellSurfaceEvents): [popup: Popup] => it.popup;

// Shm
(display: Display): Shm => new Shm(display);
(it: unknown) => it instanceof Shm;
(it: Shm): Omit<Global<WlShm>, "on" | "once" | "destroyWith"> => it;
(it: Shm): Display => it.display;

// SinglePixelBuffers
(display: Display): SinglePixelBuffers => new SinglePixelBuffers(display);
(it: unknown) => it instanceof SinglePixelBuffers;
(it: SinglePixelBuffers): Omit<Global<WpSinglePixelBufferManagerV1>, "on" | "once" | "destroyWith"> => it;
(it: SinglePixelBuffers): Display => it.display;

// Size
(it: client.Size): Size => it;
(it: Size): client.Size => it;

// StateRules
<T>(it: { merge?: (older: T, newer: T) => T; discard?: (value: T) => void }): StateRules<T> => it;
<T>(it: StateRules<T>) => it.merge;
<T>(it: StateRules<T>) => it.discard;

// Subcompositor
(display: Display): Subcompositor => new Subcompositor(display);
(it: unknown) => it instanceof Subcompositor;
(it: Subcompositor): Omit<Global<WlSubcompositor>, "on" | "once" | "destroyWith"> => it;
(it: Subcompositor): Display => it.display;

// Surface
(resource: Resource<WlSurface>): Surface => Surface.from(resource);
(it: unknown) => it instanceof Surface;
(it: Surface): Omit<ResourceObject<WlSurface>, "on" | "once" | "destroyWith"> => it;
(it: Surface): SurfaceTree => it.tree;
(it: Surface): ClientBuffer | null => it.buffer;
(it: Surface): Size => it.size;
(it: Surface): number => it.scale;
(it: Surface): number => it.transform;
(it: Surface): Viewport => it.viewport;
(it: Surface): Rect => it.bufferCrop;
(it: Surface): Region => it.opaqueRegion;
(it: Surface): Region => it.inputRegion;
(it: Surface): string | null => it.role;
(it: Surface): boolean => it.wantsFrame;
(it: Surface): number => it.preferredScale;
(it: Surface): ClientBuffer | null => it.latestBuffer;
(it: Surface, point: Point): boolean => it.acceptsInputAt(point);
<T>(it: Surface, initial: T, rules?: StateRules<T>): BufferedState<T> => it.addState(initial, rules);
(it: Surface, ...roles: string[]): boolean => it.canTakeRole(...roles);
(it: Surface, role: string, object?: Pick<Destroyable<Record<never, never>>, "onDestroy">): void =>
  it.takeRole(role, object);
(it: Surface, object: Pick<Destroyable<Record<never, never>>, "onDestroy">): void => it.reserve(object);
(it: Surface, time: number): void => it.sendFrameDone(time);
(it: Surface, scale: number, transform?: number): void => it.setPreferred(scale, transform);
(it: Surface): Resource<WlSurface> => it.resource;
(it: Surface, listener: () => void) => it.on("attach", listener);
(it: Surface, listener: () => void) => it.on("precommit", listener);
(it: Surface, listener: (commit: Commit) => void) => it.on("commit", listener);
(it: Surface, listener: (onlyPixels: boolean) => void) => it.on("treeChange", listener);
(it: Surface, listener: (scale: number) => void) => it.on("preferredScale", listener);

// SurfaceFactory
(display: Display): SurfaceFactory => new SurfaceFactory(display);
(it: unknown) => it instanceof SurfaceFactory;
(it: SurfaceFactory): Omit<Global<WlCompositor>, "on" | "once" | "destroyWith"> => it;
(it: SurfaceFactory): Display => it.display;
(it: SurfaceFactory, listener: (surface: Surface) => void) => it.on("surface", listener);

// SurfaceProperty
(it: "scale" | "transform" | "buffer" | "viewport" | "opaqueRegion" | "inputRegion"): SurfaceProperty => it;

// SurfaceTree
(it: SurfaceTree): Surface | null => it.parent;
(it: SurfaceTree): Surface => it.root;
(it: SurfaceTree): Surface[] => it.children;
(it: SurfaceTree): boolean => it.isSynchronized;
(it: SurfaceTree): Point | null => it.offsetInRoot;
(it: SurfaceTree): Rect => it.extents;
(it: SurfaceTree, origin?: Point, into?: PlacedSurface[]): PlacedSurface[] => it.flatten(origin, into);
(it: SurfaceTree, point: Point): Surface | null => it.surfaceAt(point);

// TextEdit
(it: {
  preedit?: { readonly text: string; readonly cursorBegin: number; readonly cursorEnd: number };
  commit?: string;
  delete?: { readonly before: number; readonly after: number };
}): TextEdit => it;
(it: TextEdit) => it.preedit;
(it: TextEdit) => it.commit;
(it: TextEdit) => it.delete;

// TextField
(it: TextField): { readonly text: string; readonly cursor: number; readonly anchor: number } | undefined =>
  it.surrounding;
(it: TextField): number => it.cause;
(it: TextField): number => it.hint;
(it: TextField): number => it.purpose;
(it: TextField): Rect | undefined => it.cursorRect;

// TextInputs
(seat: Seat): TextInputs => new TextInputs(seat);
(it: unknown) => it instanceof TextInputs;
(it: TextInputs): Omit<Global<ZwpTextInputManagerV3>, "on" | "once" | "destroyWith"> => it;
(it: TextInputs): Seat => it.seat;
(it: TextInputs): TextField | null => it.field;
(it: TextInputs, edit: TextEdit): void => it.edit(edit);
(it: TextInputs): Display => it.display;
(it: TextInputs, listener: (field: TextField) => void) => it.on("enable", listener);
(it: TextInputs, listener: (field: TextField) => void) => it.on("update", listener);
(it: TextInputs, listener: () => void) => it.on("disable", listener);

// Toplevel
(surface: Surface): Toplevel | null => Toplevel.of(surface);
(it: unknown) => it instanceof Toplevel;
(it: Toplevel): Omit<ShellSurface<XdgToplevel>, "on" | "once" | "destroyWith"> => it;
(it: Toplevel): string => it.title;
(it: Toplevel): string => it.appId;
(it: Toplevel): Toplevel | null => it.parent;
(it: Toplevel): Rect => it.geometry;
(it: Toplevel): boolean => it.statesGeometry;
(it: Toplevel): Size => it.minSize;
(it: Toplevel): Size => it.maxSize;
(it: Toplevel): WantedStates => it.wanted;
(it: Toplevel): ToplevelConfig | null => it.current;
(it: Toplevel): ToplevelConfig | null => it.sent;
(it: Toplevel, config?: ToplevelConfig): void => it.configure(config);
(it: Toplevel): void => it.close();
(it: Toplevel): Surface => it.surface;
(it: Toplevel): Resource<XdgToplevel> => it.resource;
(it: Toplevel, listener: (request: ToplevelRequest) => void) => it.on("request", listener);
(it: Toplevel, listener: () => void) => it.on("change", listener);
(it: Toplevel, listener: () => void) => it.on("configure", listener);
(it: Toplevel, listener: () => void) => it.on("initialCommit", listener);
(it: Toplevel, listener: () => void) => it.on("map", listener);
(it: Toplevel, listener: () => void) => it.on("commit", listener);
(it: Toplevel, listener: () => void) => it.on("unmap", listener);
(it: Toplevel, listener: (popup: Popup) => void) => it.on("popup", listener);

// ToplevelConfig
(it: {
  size: Size;
  states: readonly (
    | "activated"
    | "maximized"
    | "fullscreen"
    | "resizing"
    | "tiledLeft"
    | "tiledRight"
    | "tiledTop"
    | "tiledBottom"
    | "suspended"
  )[];
  bounds?: Size;
  capabilities?: readonly ("fullscreen" | "maximize" | "minimize" | "windowMenu")[];
}): ToplevelConfig => it;
(it: ToplevelConfig): Size => it.size;
(
  it: ToplevelConfig,
): readonly (
  | "activated"
  | "maximized"
  | "fullscreen"
  | "resizing"
  | "tiledLeft"
  | "tiledRight"
  | "tiledTop"
  | "tiledBottom"
  | "suspended"
)[] => it.states;
(it: ToplevelConfig): Size | undefined => it.bounds;
(it: ToplevelConfig): readonly ("fullscreen" | "maximize" | "minimize" | "windowMenu")[] | undefined => it.capabilities;

// ToplevelRequest
(it: ToplevelRequest): { readonly type: "maximize" | "minimize"; readonly on: boolean } | false =>
  (it.type === "maximize" || it.type === "minimize") && it;
(
  it: ToplevelRequest,
): { readonly type: "fullscreen"; readonly on: boolean; readonly output?: Output | null | undefined } | false =>
  it.type === "fullscreen" && it;
(it: ToplevelRequest): { readonly type: "move"; readonly press: Press } | false => it.type === "move" && it;
(it: ToplevelRequest): { readonly type: "resize"; readonly press: Press; readonly edges: number } | false =>
  it.type === "resize" && it;
(it: ToplevelRequest): { readonly type: "menu"; readonly position: Point } | false => it.type === "menu" && it;

// ToplevelState
(
  it:
    | "activated"
    | "maximized"
    | "fullscreen"
    | "resizing"
    | "tiledLeft"
    | "tiledRight"
    | "tiledTop"
    | "tiledBottom"
    | "suspended",
): ToplevelState => it;

// Touch
(it: Touch): Omit<SharedObject<WlTouch>, "on" | "once" | "destroyWith"> => it;
(it: Touch): Client | null => it.lastClient;
(it: Touch): number | null => it.freeId();

// Unsubscribe
(it: client.Unsubscribe): Unsubscribe => it;
(it: Unsubscribe): client.Unsubscribe => it;

// Viewport
(it: Viewport): Rect | null => it.source;
(it: Viewport): Size | null => it.destination;

// Viewporter
(display: Display): Viewporter => new Viewporter(display);
(it: unknown) => it instanceof Viewporter;
(it: Viewporter): Omit<Global<WpViewporter>, "on" | "once" | "destroyWith"> => it;
(it: Viewporter): Display => it.display;

// Violation
(it: unknown) => it instanceof Violation;
(it: Violation): WltkError => it;
(it: Violation): Client => it.client;
(it: Violation): number => it.objectId;
(it: Violation): number => it.errorCode;
(it: Violation): void => it.post();
(it: Violation): string => it.code;

// VirtualKeyboards
(seat: Seat): VirtualKeyboards => new VirtualKeyboards(seat);
(it: unknown) => it instanceof VirtualKeyboards;
(it: VirtualKeyboards): Omit<Global<ZwpVirtualKeyboardManagerV1>, "on" | "once" | "destroyWith"> => it;
(it: VirtualKeyboards): Display => it.display;

// VirtualPointers
(seat: Seat, layoutBounds: () => Rect): VirtualPointers => new VirtualPointers(seat, layoutBounds);
(it: unknown) => it instanceof VirtualPointers;
(it: VirtualPointers): Omit<Global<ZwlrVirtualPointerManagerV1>, "on" | "once" | "destroyWith"> => it;
(it: VirtualPointers): Display => it.display;

// WantedStates
(it: WantedStates): boolean => it.maximized;
(it: WantedStates): boolean => it.fullscreen;
(it: WantedStates): Output | null => it.output;

// WindowHandle
(it: WindowHandle): Lifetime => it;
(it: WindowHandle): string => it.identifier;
(it: WindowHandle): number => it.id;
(it: WindowHandle): WindowInfo => it.info;
(it: WindowHandle, change: Partial<WindowInfo>): void => it.update(change);
(it: WindowHandle, listener: (previous: WindowInfo) => void) => it.on("change", listener);
(it: WindowHandle, listener: (request: WindowRequest) => void) => it.on("request", listener);

// WindowInfo
(it: {
  title: string;
  appId: string;
  geometry: Rect;
  activated: boolean;
  maximized: boolean;
  fullscreen: boolean;
  minimized: boolean;
  outputs: readonly Output[];
  parent: WindowHandle | null;
  settled: boolean;
}): WindowInfo => it;
(it: WindowInfo): string => it.title;
(it: WindowInfo): string => it.appId;
(it: WindowInfo): Rect => it.geometry;
(it: WindowInfo): boolean => it.activated;
(it: WindowInfo): boolean => it.maximized;
(it: WindowInfo): boolean => it.fullscreen;
(it: WindowInfo): boolean => it.minimized;
(it: WindowInfo): readonly Output[] => it.outputs;
(it: WindowInfo): WindowHandle | null => it.parent;
(it: WindowInfo): boolean => it.settled;

// WindowList
(): WindowList => new WindowList();
(it: unknown) => it instanceof WindowList;
(it: WindowList, info: WindowInfo): WindowHandle => it.add(info);
(it: WindowList, listener: (window: WindowHandle) => void): Unsubscribe => it.follow(listener);
(it: WindowList, listener: (window: WindowHandle) => void) => it.on("add", listener);

// WindowRequest
(it: WindowRequest): { readonly type: "activate" | "close" | "restore" } | false =>
  (it.type === "activate" || it.type === "close" || it.type === "restore") && it;
(it: WindowRequest): { readonly type: "maximize" | "minimize"; readonly on: boolean } | false =>
  (it.type === "maximize" || it.type === "minimize") && it;
(
  it: WindowRequest,
): { readonly type: "fullscreen"; readonly on: boolean; readonly output?: Output | null | undefined } | false =>
  it.type === "fullscreen" && it;
(it: WindowRequest): { readonly type: "moveTo"; readonly position: Point } | false => it.type === "moveTo" && it;
(it: WindowRequest): { readonly type: "resizeTo"; readonly size: Size } | false => it.type === "resizeTo" && it;

// WlrForeignToplevels
(display: Display, list: WindowList): WlrForeignToplevels => new WlrForeignToplevels(display, list);
(it: unknown) => it instanceof WlrForeignToplevels;
(it: WlrForeignToplevels): Omit<Global<ZwlrForeignToplevelManagerV1>, "on" | "once" | "destroyWith"> => it;
(it: WlrForeignToplevels): Display => it.display;

// WltkError
(): typeof client.WltkError => WltkError;

// XdgActivation
(display: Display): XdgActivation => new XdgActivation(display);
(it: unknown) => it instanceof XdgActivation;
(it: XdgActivation): Omit<Global<XdgActivationV1>, "on" | "once" | "destroyWith"> => it;
(it: XdgActivation): Display => it.display;
(it: XdgActivation, listener: (surface: Surface, token: ActivationToken) => void) => it.on("activate", listener);

// XdgDecorations
(display: Display, policy: DecorationPolicy): XdgDecorations => new XdgDecorations(display, policy);
(it: unknown) => it instanceof XdgDecorations;
(it: XdgDecorations): Omit<Global<ZxdgDecorationManagerV1>, "on" | "once" | "destroyWith"> => it;
(it: XdgDecorations): Display => it.display;

// XdgForeign
(display: Display): XdgForeign => new XdgForeign(display);
(it: unknown) => it instanceof XdgForeign;
(it: XdgForeign): Omit<Global<ZxdgExporterV2>, "on" | "once" | "destroyWith"> => it;
(it: XdgForeign): Display => it.display;

// XdgOutputs
(display: Display): XdgOutputs => new XdgOutputs(display);
(it: unknown) => it instanceof XdgOutputs;
(it: XdgOutputs): Omit<Global<ZxdgOutputManagerV1>, "on" | "once" | "destroyWith"> => it;
(it: XdgOutputs): Display => it.display;

// XdgShell
(display: Display, options?: ShellOptions): XdgShell => new XdgShell(display, options);
(it: unknown) => it instanceof XdgShell;
(it: XdgShell): Omit<Global<XdgWmBase>, "on" | "once" | "destroyWith"> => it;
(it: XdgShell, client: Client): number => it.ping(client);
(it: XdgShell): Display => it.display;
(it: XdgShell, listener: (toplevel: Toplevel) => void) => it.on("toplevel", listener);
(it: XdgShell, listener: (client: Client, serial: number) => void) => it.on("pong", listener);

// XwaylandShell
(xwayland: Client): XwaylandShell => new XwaylandShell(xwayland);
(it: unknown) => it instanceof XwaylandShell;
(it: XwaylandShell): Omit<Global<XwaylandShellV1>, "on" | "once" | "destroyWith"> => it;
(it: XwaylandShell): Display => it.display;
(it: XwaylandShell, listener: (surface: Surface, serial: bigint) => void) => it.on("associate", listener);

// What a subclass can use.
export class OwnEmitter extends Destroyable<{ count: [value: number] }> {
  use(): void {
    this.assertAlive();
    this.emit("count", 1);
  }
}
export class OwnGlobal extends Global<WlOutput> {
  protected override bind(_resource: Resource<WlOutput>): void {}
  protected override unbind(_resource: Resource<WlOutput>): void {}
}
export class OwnObject extends ResourceObject<WlOutput> {
  use(): void {
    this.handle({ release() {} });
    this.send("scale", 2);
  }
}
