// wltk/compositor as released in 0.1.0: each line is a use that must still compile. See ../README.md.

import type * as client from "wltk/client";
import {
  type Backend,
  type BackendContext,
  type BackendKeyboard,
  type BackendOutput,
  Compositor,
  type CompositorOptions,
  type CursorImage,
  type EffectOptions,
  type Effects,
  FrameClock,
  Host,
  type HostOptions,
  headlessBackend,
  ManualClock,
  type Monitor,
  type OutputChange,
  type OutputSpec,
  type PointingEvent,
  parseOutputSpec,
  type RunOptions,
  type Screen,
  type ScreenSpec,
  type Screens,
  type StartOptions,
  type Window,
  type WindowedOptions,
  type WindowManager,
  type WindowStates,
} from "wltk/compositor";
import type * as server from "wltk/server";
import type { Lifetime } from "./lifetime";

// Types that the release used and did not export.
type Stdio = number | "inherit" | "ignore" | ((bytes: Uint8Array) => void);
type WindowConfig = {
  position: client.Point;
  size: client.Size | null;
  bounds: client.Size;
  activated: boolean;
  maximized: boolean;
  fullscreen: boolean;
  minimized: boolean;
  resizing: boolean;
};
type WindowShell = {
  surface: server.Surface;
  title: string;
  appId: string;
  geometry: client.Rect;
  pinsGeometry: boolean;
  parent: server.Surface | null;
  minSize: client.Size;
  maxSize: client.Size;
  settled: boolean;
  configure: (config: WindowConfig) => void;
  close: () => void;
};
type WindowOptions = {
  maximized?: boolean;
  fullscreen?: boolean;
  output?: server.Output | null;
  position?: client.Point;
};

// Backend
(it: { start: (context: BackendContext) => void | Promise<void> }): Backend => it;
(it: Backend, context: BackendContext): void | Promise<void> => it.start(context);

// BackendContext
(it: BackendContext): readonly ScreenSpec[] => it.wanted;
(it: BackendContext, spec: ScreenSpec, monitor?: Monitor): BackendOutput => it.addOutput(spec, monitor);
(it: BackendContext): BackendKeyboard => it.addKeyboard();
(it: BackendContext, ...events: PointingEvent[]): void => it.input(...events);
(it: BackendContext, error?: unknown): void => it.end(error);
(it: BackendContext, hook: () => void): client.Unsubscribe => it.onDestroy(hook);

// BackendKeyboard
(it: BackendKeyboard, code: number, pressed: boolean): void => it.key(code, pressed);
(it: BackendKeyboard, keymap: server.Keymap): void => it.setKeymap(keymap);
(it: BackendKeyboard, modifiers: server.Modifiers): void => it.setModifiers(modifiers);
(it: BackendKeyboard, repeat: server.RepeatInfo): void => it.setRepeat(repeat);
(it: BackendKeyboard): void => it.releaseAll();
(it: BackendKeyboard): void => it.remove();

// BackendOutput
(it: BackendOutput): server.OutputState => it.state;
(it: BackendOutput): void => it.frameDone();
(it: BackendOutput, change: OutputChange): void => it.resize(change);
(it: BackendOutput, area?: client.Rect): void => it.repaint(area);
(it: BackendOutput, pixel: client.Point): client.Point => it.locate(pixel);
(it: BackendOutput): void => it.remove();

// Compositor
(options?: CompositorOptions): Compositor => new Compositor(options);
(it: unknown) => it instanceof Compositor;
(it: Compositor): Lifetime => it;
(it: Compositor): server.Display => it.display;
(it: Compositor): Screens => it.screens;
(it: Compositor): object => it.workspace;
(it: Compositor): object => it.scene;
(it: Compositor): server.Seat => it.seat;
(it: Compositor): WindowManager => it.windows;
(it: Compositor): object => it.renderer;
(it: Compositor): FrameClock => it.clock;
(it: Compositor): server.SurfaceFactory => it.surfaces;

// CompositorOptions
(it: {
  outputs?: false | readonly OutputSpec[];
  refresh?: number;
  clock?: FrameClock;
  layout?: string;
  restrict?: boolean;
  strict?: boolean;
  hide?: readonly string[];
}): CompositorOptions => it;
(it: CompositorOptions) => it.outputs;
(it: CompositorOptions) => it.refresh;
(it: CompositorOptions) => it.clock;
(it: CompositorOptions) => it.layout;
(it: CompositorOptions) => it.restrict;
(it: CompositorOptions) => it.strict;
(it: CompositorOptions) => it.hide;

// CursorImage
(it: CursorImage): server.Pixels => it.pixels;
(it: CursorImage): client.Point => it.hotspot;

// EffectOptions
(it: { names?: readonly string[]; folders?: readonly string[]; config?: string }): EffectOptions => it;
(it: EffectOptions) => it.names;
(it: EffectOptions) => it.folders;
(it: EffectOptions) => it.config;

// Effects
(it: Effects): Lifetime => it;
(it: Effects): string[] => it.loaded;
(it: Effects, name: string): boolean => it.load(name);
(it: Effects, name: string): boolean => it.unload(name);
(it: Effects): Promise<void> => it.reload();

// FrameClock
(it: unknown) => it instanceof FrameClock;
(it: FrameClock): Lifetime => it;
(it: FrameClock): void => it.request();
(it: FrameClock): number => it.now();
(it: FrameClock, listener: (frame: server.Frame) => void) => it.on("frame", listener);

// headlessBackend
(): Backend => headlessBackend;

// Host
(options?: HostOptions): Host => new Host(options);
(options?: StartOptions): Promise<Host> => Host.start(options);
(it: unknown) => it instanceof Host;
(it: Host): Compositor => it.compositor;
(it: Host): server.Listener | null => it.listener;
(it: Host): Readonly<Record<string, string | undefined>> => it.env;
(it: Host, value: Readonly<Record<string, string | undefined>>) => (it.env = value);
(it: Host): ((message: string) => void) => it.warn;
(it: Host): Effects | null => it.effects;
(it: Host): Promise<void> => it.ended;
<Part extends Disposable | AsyncDisposable>(it: Host, part: Part): Part => it.use(part);
(it: Host, argv: readonly string[], options?: RunOptions): AsyncDisposable => it.run(argv, options);
(it: Host): number => it.run([]).pid;
(it: Host): Promise<number> => it.run([]).exited;
(it: Host, signal?: NodeJS.Signals): void => it.run([]).kill(signal);
(it: Host, grace?: number): Promise<void> => it.run([]).stop(grace);
(it: Host): void => it.run([]).release();
(it: Host): Promise<void> => it[Symbol.asyncDispose]();

// HostOptions
(it: {
  listen?: false | server.ListenOptions;
  onWarning?: (message: string) => void;
  outputs?: false | readonly OutputSpec[];
  refresh?: number;
  clock?: FrameClock;
  layout?: string;
  restrict?: boolean;
  strict?: boolean;
  hide?: readonly string[];
}): HostOptions => it;
(it: HostOptions) => it.listen;
(it: HostOptions) => it.onWarning;
(it: HostOptions) => it.outputs;
(it: HostOptions) => it.refresh;
(it: HostOptions) => it.clock;
(it: HostOptions) => it.layout;
(it: HostOptions) => it.restrict;
(it: HostOptions) => it.strict;
(it: HostOptions) => it.hide;

// ManualClock
(): ManualClock => new ManualClock();
(it: unknown) => it instanceof ManualClock;
(it: ManualClock): Omit<FrameClock, "on" | "once" | "destroyWith"> => it;
(it: ManualClock): boolean => it.requested;
(it: ManualClock): void => it.request();
(it: ManualClock): number => it.now();
(it: ManualClock, milliseconds: number): void => it.step(milliseconds);
(it: ManualClock, listener: (frame: server.Frame) => void) => it.on("frame", listener);

// Monitor
(it: {
  present: (pixels: server.Pixels, damage: server.Region) => void;
  showCursor?: (cursor: CursorImage) => void;
}): Monitor => it;
(it: Monitor, pixels: server.Pixels, damage: server.Region): void => it.present(pixels, damage);
(it: Monitor): ((cursor: CursorImage) => void) | undefined => it.showCursor;

// OutputChange
(it: { width: number; height: number; scale?: number; refresh?: number }): OutputChange => it;
(it: OutputChange): number => it.width;
(it: OutputChange): number => it.height;
(it: OutputChange): number | undefined => it.scale;
(it: OutputChange): number | undefined => it.refresh;

// OutputSpec
(it: {
  scale?: number;
  position?: client.Point;
  transform?: number;
  name?: string;
  width: number;
  height: number;
}): OutputSpec => it;
(it: OutputSpec): number | undefined => it.scale;
(it: OutputSpec): client.Point | undefined => it.position;
(it: OutputSpec): number | undefined => it.transform;
(it: OutputSpec): string | undefined => it.name;
(it: OutputSpec): number => it.width;
(it: OutputSpec): number => it.height;

// parseOutputSpec
(text: string): OutputSpec => parseOutputSpec(text);

// PointingEvent
(it: { readonly type: "motion"; readonly position: client.Point }): PointingEvent => it;
(it: PointingEvent): { readonly type: "motion"; readonly position: client.Point } | false => it.type === "motion" && it;
(it: { readonly type: "relativeMotion"; readonly delta: client.Point }): PointingEvent => it;
(it: PointingEvent): { readonly type: "relativeMotion"; readonly delta: client.Point } | false =>
  it.type === "relativeMotion" && it;
(it: { readonly type: "button"; readonly button: number; readonly pressed: boolean }): PointingEvent => it;
(it: PointingEvent): { readonly type: "button"; readonly button: number; readonly pressed: boolean } | false =>
  it.type === "button" && it;
(it: server.Scroll): PointingEvent => it;
(it: PointingEvent): server.Scroll | false => it.type === "scroll" && it;
(it: {
  readonly type: "touchDown" | "touchMotion";
  readonly id: number;
  readonly position: client.Point;
}): PointingEvent => it;
(
  it: PointingEvent,
): { readonly type: "touchDown" | "touchMotion"; readonly id: number; readonly position: client.Point } | false =>
  (it.type === "touchDown" || it.type === "touchMotion") && it;
(it: { readonly type: "touchUp"; readonly id: number }): PointingEvent => it;
(it: PointingEvent): { readonly type: "touchUp"; readonly id: number } | false => it.type === "touchUp" && it;

// RunOptions
(it: {
  socketpair?: boolean;
  env?: Readonly<Record<string, string | undefined>>;
  cwd?: string;
  stdio?: readonly [Stdio, Stdio, Stdio, ...Stdio[]];
}): RunOptions => it;
(it: RunOptions) => it.socketpair;
(it: RunOptions) => it.env;
(it: RunOptions) => it.cwd;
(it: RunOptions) => it.stdio;

// Screen
(it: Screen): server.Output | null => it.output;
(it: Screen): server.OutputIdentity => it.identity;
(it: Screen): server.OutputState => it.state;
(it: Screen): boolean => it.enabled;

// Screens
(it: Screens): readonly server.Output[] => it.outputs;
(it: Screens): client.Rect => it.bounds;
(it: Screens): number => it.refresh;
(it: Screens): readonly Screen[] => it.heads();
(it: Screens, rect: client.Rect): server.Output => it.nearest(rect);
(it: Screens, spec: ScreenSpec): Screen => it.add(spec);
(it: Screens, screen: Screen, change: Partial<Omit<OutputSpec, "name">>): void => it.update(screen, change);
(it: Screens, screen: Screen): void => it.remove(screen);
(it: Screens, changes: server.HeadChanges<Screen>): boolean => it.test(changes);
(it: Screens, changes: server.HeadChanges<Screen>): void => it.apply(changes);
(it: Screens, listener: () => void) => it.on("change", listener);

// ScreenSpec
(it: {
  refresh?: number;
  scale?: number;
  position?: client.Point;
  transform?: number;
  name?: string;
  width: number;
  height: number;
}): ScreenSpec => it;
(it: ScreenSpec): number | undefined => it.refresh;
(it: ScreenSpec): number | undefined => it.scale;
(it: ScreenSpec): client.Point | undefined => it.position;
(it: ScreenSpec): number | undefined => it.transform;
(it: ScreenSpec): string | undefined => it.name;
(it: ScreenSpec): number => it.width;
(it: ScreenSpec): number => it.height;

// StartOptions
(it: {
  xwayland?: boolean;
  effects?: EffectOptions;
  windowed?: boolean | WindowedOptions;
  backend?: Backend;
  listen?: false | server.ListenOptions;
  onWarning?: (message: string) => void;
  outputs?: false | readonly OutputSpec[];
  refresh?: number;
  clock?: FrameClock;
  layout?: string;
  restrict?: boolean;
  strict?: boolean;
  hide?: readonly string[];
}): StartOptions => it;
(it: StartOptions) => it.xwayland;
(it: StartOptions) => it.effects;
(it: StartOptions) => it.windowed;
(it: StartOptions) => it.backend;
(it: StartOptions) => it.listen;
(it: StartOptions) => it.onWarning;
(it: StartOptions) => it.outputs;
(it: StartOptions) => it.refresh;
(it: StartOptions) => it.clock;
(it: StartOptions) => it.layout;
(it: StartOptions) => it.restrict;
(it: StartOptions) => it.strict;
(it: StartOptions) => it.hide;

// Window
(it: Window): Lifetime => it;
(it: Window): WindowShell => it.shell;
(it: Window): object => it.view;
(it: Window): client.Rect => it.geometry;
(it: Window): WindowStates => it.states;
(it: Window): server.Output => it.output;
(it: Window): boolean => it.isFloating;
(it: Window, change: Partial<WindowStates>, output?: server.Output | null): void => it.setStates(change, output);
(it: Window): void => it.restore();
(it: Window, position: client.Point): void => it.moveTo(position);
(it: Window, size: client.Size, fixed?: { right?: number | undefined; bottom?: number | undefined }): void =>
  it.resizeTo(size, fixed);
(it: Window): void => it.close();
(it: Window): void => it.refresh();
(it: Window): void => it.arrange();
(it: Window, listener: () => void) => it.on("change", listener);

// WindowedOptions
(it: { waylandDisplay?: string; x11Display?: string }): WindowedOptions => it;
(it: WindowedOptions) => it.waylandDisplay;
(it: WindowedOptions) => it.x11Display;

// WindowManager
(it: WindowManager): server.WindowList => it.list;
(it: WindowManager): Window[] => it.all;
(it: WindowManager): Window | null => it.active;
(it: WindowManager): server.Output => it.activeOutput;
(it: WindowManager, surface: server.Surface | null): Window | null => it.owning(surface);
(it: WindowManager, handle: server.WindowHandle): Window | null => it.find(handle);
(it: WindowManager, window: Window): server.WindowHandle | null => it.handleOf(window);
(it: WindowManager, shell: WindowShell, options?: WindowOptions): Window => it.add(shell, options);
(it: WindowManager, window: Window | null): void => it.activate(window);
(it: WindowManager, window: Window, request: server.WindowRequest | server.ToplevelRequest): void =>
  it.request(window, request);
(it: WindowManager, listener: (window: Window) => void) => it.on("add", listener);
(it: WindowManager, listener: (window: Window | null) => void) => it.on("activate", listener);

// WindowStates
(it: WindowStates): boolean => it.activated;
(it: WindowStates): boolean => it.maximized;
(it: WindowStates): boolean => it.fullscreen;
(it: WindowStates): boolean => it.minimized;
(it: WindowStates): boolean => it.resizing;
