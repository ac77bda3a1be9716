// wltk/testing as released in 0.1.0: each line is a use that must still compile. See ../README.md.

import { expect } from "bun:test";
import type * as client from "wltk/client";
import type * as compositor from "wltk/compositor";
import type * as server from "wltk/server";
import {
  type App,
  type Button,
  type ClickOptions,
  type Clipboard,
  type Clock,
  type Color,
  type CompareOptions,
  compareImages,
  type Difference,
  type DragOptions,
  type IdleOptions,
  Image,
  type LaunchOptions,
  launch,
  type Message,
  type Output,
  type OutputSpec,
  type Point,
  type Popup,
  type Program,
  type ProgramOptions,
  type Rect,
  type ScreenshotOptions,
  type Selection,
  type Session,
  type SessionOptions,
  type Size,
  type StepOptions,
  startSession,
  type Target,
  TimeoutError,
  type WaitOptions,
  type Window,
  type WindowSelector,
  type WindowState,
  WltkError,
} from "wltk/testing";

// Types that the release used and did not export.
type EncodeOptions = { type?: "png" | "jpeg" | "webp" | "avif" | "ppm"; quality?: number; level?: number };
type Direction = "request" | "event";
type JsonObject = { interface: string | null; id: number; generation?: number };
type Names = (string | number)[];
type JsonArray = { size: number | null; hex?: string };
type JsonValue = string | number | JsonObject | Names | JsonArray | null;
type Truthy<T> = Exclude<Awaited<T>, false | 0 | "" | null | undefined>;

// App
(it: App): Omit<Session, "on" | "once" | "destroyWith"> => it;
(it: App): number => it.pid;
(it: App): Promise<number> => it.exited;
(it: App): number | null => it.status;
(it: App): string => it.stdout;
(it: App): string => it.stderr;
(it: App, signal?: NodeJS.Signals): void => it.kill(signal);

// Button
(it: "left" | "right" | "middle" | "back" | "forward"): Button => it;

// ClickOptions
(it: { button?: "left" | "right" | "middle" | "back" | "forward"; count?: number }): ClickOptions => it;
(it: ClickOptions) => it.button;
(it: ClickOptions) => it.count;

// Clipboard
(it: Clipboard, selection?: Selection): Promise<string | null> => it.read(selection);
(it: Clipboard, text: string, selection?: Selection): Promise<void> => it.write(text, selection);

// Clock
(it: Clock): number => it.now;
(it: Clock, milliseconds?: number, options?: StepOptions): Promise<void> => it.step(milliseconds, options);

// Color
(it: server.Color): Color => it;
(it: Color): server.Color => it;

// compareImages
(actual: Image, expected: Image, options?: CompareOptions): Difference | null =>
  compareImages(actual, expected, options);

// CompareOptions
(it: { tolerance?: number; mask?: readonly Rect[] }): CompareOptions => it;
(it: CompareOptions) => it.tolerance;
(it: CompareOptions) => it.mask;

// Difference
(it: Difference): number => it.count;
(it: Difference): Rect => it.bounds;
(it: Difference): string => it.summary;
(it: Difference): Image => it.picture();

// DragOptions
(it: { button?: "left" | "right" | "middle" | "back" | "forward"; onto?: Target }): DragOptions => it;
(it: DragOptions) => it.button;
(it: DragOptions) => it.onto;

// IdleOptions
(it: { quiet?: number; timeout?: number }): IdleOptions => it;
(it: IdleOptions) => it.quiet;
(it: IdleOptions) => it.timeout;

// Image
(size: Size): Image => new Image(size);
(pixels: server.Pixels): Image => Image.from(pixels);
(path: string): Promise<Image> => Image.load(path);
(file: Uint8Array): Promise<Image> => Image.decode(file);
(it: unknown) => it instanceof Image;
(it: Image): number => it.width;
(it: Image): number => it.height;
(it: Image): number => it.stride;
(it: Image): number => it.format;
(it: Image): Uint8Array => it.data;
(it: Image, x: number, y: number): Color => it.pixel(x, y);
(it: Image, options?: EncodeOptions): Promise<Uint8Array> => it.encode(options);
(it: Image, path: string, options?: EncodeOptions): Promise<void> => it.save(path, options);

// launch
(argv: readonly string[], options?: LaunchOptions): Promise<App> => launch(argv, options);

// LaunchOptions
(it: {
  size?: string | Size;
  scale?: number;
  outputs?: readonly (string | OutputSpec)[];
  hide?: readonly string[];
  clock?: "real" | "manual";
  timeout?: number;
  report?: "on-failure" | "always" | "never";
  artifacts?: string;
  refresh?: number;
  xwayland?: boolean;
  effects?: compositor.EffectOptions;
  windowed?: boolean | compositor.WindowedOptions;
  backend?: compositor.Backend;
  layout?: string;
  strict?: boolean;
  env?: Readonly<Record<string, string | undefined>>;
  cwd?: string;
}): LaunchOptions => it;
(it: LaunchOptions) => it.size;
(it: LaunchOptions) => it.scale;
(it: LaunchOptions) => it.outputs;
(it: LaunchOptions) => it.hide;
(it: LaunchOptions) => it.clock;
(it: LaunchOptions) => it.timeout;
(it: LaunchOptions) => it.report;
(it: LaunchOptions) => it.artifacts;
(it: LaunchOptions) => it.refresh;
(it: LaunchOptions) => it.xwayland;
(it: LaunchOptions) => it.effects;
(it: LaunchOptions) => it.windowed;
(it: LaunchOptions) => it.backend;
(it: LaunchOptions) => it.layout;
(it: LaunchOptions) => it.strict;
(it: LaunchOptions) => it.env;
(it: LaunchOptions) => it.cwd;

// Message
(it: Message): number => it.time;
(it: Message): number => it.connection;
(it: Message): Direction => it.direction;
(it: Message): string | null => it.message;
(it: Message): number | undefined => it.opcode;
(it: Message): Record<string, JsonValue> => it.args;
(it: Message): readonly string[] | undefined => it.keysyms;
(it: Message): number | undefined => it.pid;
(it: Message): string | undefined => it.program;
(it: Message): string | null => it.interface;
(it: Message): number => it.id;
(it: Message): number | undefined => it.generation;

// Output
(it: Output): string => it.name;
(it: Output): Rect => it.geometry;
(it: Output): number => it.scale;
(it: Output, change: string | Partial<Omit<OutputSpec, "name">>): Promise<void> => it.update(change);
(it: Output): Promise<void> => it.remove();
(it: Output): Promise<Image> => it.screenshot();
(it: Output): string => it.toString();

// OutputSpec
(it: compositor.OutputSpec): OutputSpec => it;
(it: OutputSpec): compositor.OutputSpec => it;

// Point
(it: client.Point): Point => it;
(it: Point): client.Point => it;

// Popup
(it: Popup): Omit<Target, "on" | "once" | "destroyWith"> => it;
(it: Popup): Window => it.window;
(it: Popup): string => it.toString();

// Program
(it: Program): number => it.pid;
(it: Program): Promise<number> => it.exited;
(it: Program): number | null => it.status;
(it: Program): string => it.stdout;
(it: Program): string => it.stderr;
(it: Program, signal?: NodeJS.Signals): void => it.kill(signal);

// ProgramOptions
(it: { env?: Readonly<Record<string, string | undefined>>; cwd?: string }): ProgramOptions => it;
(it: ProgramOptions) => it.env;
(it: ProgramOptions) => it.cwd;

// Rect
(it: client.Rect): Rect => it;
(it: Rect): client.Rect => it;

// ScreenshotOptions
(it: ScreenshotOptions): boolean | undefined => it.update;
(it: ScreenshotOptions): number | undefined => it.tolerance;
(it: ScreenshotOptions): readonly Rect[] | undefined => it.mask;
(it: ScreenshotOptions): number | undefined => it.timeout;

// Selection
(it: "clipboard" | "primary"): Selection => it;

// Session
(it: Session): Clipboard => it.clipboard;
(it: Session): Readonly<Record<string, string | undefined>> => it.env;
(it: Session): Clock => it.clock;
(it: Session): Window[] => it.windows;
(it: Session): Output[] => it.outputs;
(it: Session, argv: readonly string[], options?: ProgramOptions): Promise<Program> => it.launch(argv, options);
(it: Session, selector?: WindowSelector, options?: WaitOptions): Promise<Window> => it.window(selector, options);
<T>(it: Session, probe: () => T, options?: WaitOptions & { description?: string | undefined }): Promise<Truthy<T>> =>
  it.waitFor(probe, options);
(it: Session, options?: IdleOptions): Promise<void> => it.idle(options);
(it: Session): Promise<Image> => it.screenshot();
(it: Session, output: string | OutputSpec): Promise<Output> => it.addOutput(output);
(it: Session, filter?: string): Message[] => it.messages(filter);
(it: Session, filter: string, options?: WaitOptions): Promise<Message> => it.message(filter, options);
<T>(it: Session, name: string, work: () => T): Promise<Awaited<T>> => it.step(name, work);
(it: Session, path?: string): Promise<string> => it.report(path);
(it: Session): Promise<void> => it.close();
(it: Session): string => it.toString();
(it: Session): Promise<void> => it[Symbol.asyncDispose]();

// SessionOptions
(it: {
  size?: string | Size;
  scale?: number;
  outputs?: readonly (string | OutputSpec)[];
  hide?: readonly string[];
  clock?: "real" | "manual";
  timeout?: number;
  report?: "on-failure" | "always" | "never";
  artifacts?: string;
  refresh?: number;
  xwayland?: boolean;
  effects?: compositor.EffectOptions;
  windowed?: boolean | compositor.WindowedOptions;
  backend?: compositor.Backend;
  layout?: string;
  strict?: boolean;
}): SessionOptions => it;
(it: SessionOptions) => it.size;
(it: SessionOptions) => it.scale;
(it: SessionOptions) => it.outputs;
(it: SessionOptions) => it.hide;
(it: SessionOptions) => it.clock;
(it: SessionOptions) => it.timeout;
(it: SessionOptions) => it.report;
(it: SessionOptions) => it.artifacts;
(it: SessionOptions) => it.refresh;
(it: SessionOptions) => it.xwayland;
(it: SessionOptions) => it.effects;
(it: SessionOptions) => it.windowed;
(it: SessionOptions) => it.backend;
(it: SessionOptions) => it.layout;
(it: SessionOptions) => it.strict;

// Size
(it: client.Size): Size => it;
(it: Size): client.Size => it;

// startSession
(options?: SessionOptions): Promise<Session> => startSession(options);

// StepOptions
(it: { frames?: number; quiet?: number }): StepOptions => it;
(it: StepOptions) => it.frames;
(it: StepOptions) => it.quiet;

// Target
(it: Target): Rect => it.geometry;
(it: Target): boolean => it.closed;
(it: Target): Promise<Image> => it.screenshot();
(it: Target, options?: WaitOptions): Promise<void> => it.gone(options);
(it: Target, at?: Point): Promise<void> => it.hover(at);
(it: Target, at?: Point, options?: ClickOptions): Promise<void> => it.click(at, options);
(it: Target, from: Point, to: Point, options?: DragOptions): Promise<void> => it.drag(from, to, options);
(it: Target, by: Partial<Point>, at?: Point): Promise<void> => it.scroll(by, at);
(it: Target, at?: Point): Promise<void> => it.tap(at);

// TimeoutError
(): typeof client.TimeoutError => TimeoutError;

// WaitOptions
(it: { timeout?: number }): WaitOptions => it;
(it: WaitOptions) => it.timeout;

// Window
(it: Window): Omit<Target, "on" | "once" | "destroyWith"> => it;
(it: Window): number => it.id;
(it: Window): string => it.title;
(it: Window): string => it.appId;
(it: Window): ("activated" | "maximized" | "fullscreen" | "minimized")[] => it.states;
(it: Window): Popup[] => it.popups;
(it: Window, options?: WaitOptions): Promise<Popup> => it.popup(options);
(it: Window, options?: WaitOptions): Promise<void> => it.nextFrame(options);
(it: Window, options?: IdleOptions): Promise<void> => it.idle(options);
(it: Window, text: string, options?: { delay?: number | undefined }): Promise<void> => it.type(text, options);
(it: Window, combo: string): Promise<void> => it.press(combo);
(it: Window, combo: string): Promise<void> => it.keyDown(combo);
(it: Window, combo: string): Promise<void> => it.keyUp(combo);
(it: Window, ...codes: number[]): Promise<void> => it.pressCodes(...codes);
(it: Window): Promise<void> => it.focus();
(it: Window, size: string | Size): Promise<void> => it.resize(size);
(it: Window, position: Point): Promise<void> => it.move(position);
(it: Window): Promise<void> => it.maximize();
(it: Window): Promise<void> => it.fullscreen();
(it: Window): Promise<void> => it.restore();
(it: Window): Promise<void> => it.close();
(it: Window): string => it.toString();

// WindowSelector
(it: string): WindowSelector => it;
(it: (window: Window) => boolean): WindowSelector => it;

// WindowState
(it: "activated" | "maximized" | "fullscreen" | "minimized"): WindowState => it;

// WltkError
(): typeof client.WltkError => WltkError;

// The matcher.
(it: Window | Popup | Session | Image, name: string, options?: ScreenshotOptions): Promise<void> =>
  expect(it).toMatchScreenshot(name, options);
