// The five parts of a desktop. A driver gives primitives only: it has no time-out, selector or text-to-keys logic.
// An optional member is a primitive that not every driver has. Positions are logical, and count across all outputs.

import type { Point, Rect, Size } from "../base/geometry";
import type { Destroyable } from "../base/lifetime";
import type { Pixels } from "../image/pixels";
import type { Modifiers } from "../keymap/state";

/** What a driver hands out, and its user destroys. */
export type Handle = Pick<Destroyable, "destroy" | "destroyed" | "onDestroy" | typeof Symbol.dispose>;

/** A screen, and the logical rectangle that it covers. */
export interface OutputInfo extends Rect {
  readonly name: string;
  /** Pixels for each logical unit, such as 1.5. */
  readonly scale: number;
}

export interface OutputsPart {
  /** As they are now. */
  list(): readonly OutputInfo[];
}

/** One picture, as the compositor stores it. */
export interface Frame {
  /** Its stream's next frame may overwrite them. */
  readonly pixels: Pixels;
  /** The wl_output.transform to undo. */
  readonly transform: number;
}

/** A run of pictures of one output or window. */
export interface FrameStream extends Handle {
  /** The first frame comes at once; a later one, when something has been drawn. Rejects if the source goes. */
  next(): Promise<Frame>;
}

/** What every capture takes. */
export interface CaptureOptions {
  /** Draw the pointer into the picture. */
  cursor?: boolean;
}

/** These have no time-out, so they may ask the user's consent. */
export interface CapturePart {
  output(output: OutputInfo, options: CaptureOptions): Promise<FrameStream>;
  /** A window, a popup or a layer surface by itself, without its shadow or what covers it. */
  window?(window: WindowInfo, options: CaptureOptions): Promise<FrameStream>;
  /** One picture of the rectangle around all outputs, without the pointer. It is preferred wherever it will do. */
  screen?(): Promise<Frame>;
}

export const WINDOW_STATES = ["activated", "maximized", "fullscreen", "minimized"] as const;

/** A state that a window can be in. */
export type WindowState = (typeof WINDOW_STATES)[number];

/** A popup is a menu, a popover or a tooltip. A layer surface is a bar, a launcher or a wallpaper. */
export type WindowKind = "window" | "popup" | "layer";

/** All that is known of a window, a popup or a layer surface at one moment. What the desktop does not tell is null. */
export interface WindowInfo {
  /** It lasts as long as the window if the desktop has such numbers. Otherwise it is the window's place in the list. */
  readonly id: number;
  readonly kind: WindowKind;
  readonly title: string | null;
  readonly appId: string | null;
  /** What a layer surface says that it is for. */
  readonly namespace: string | null;
  readonly pid: number | null;
  /** The id of what a dialog or a popup belongs to. A submenu's is its menu. */
  readonly parent: number | null;
  /** Without the shadow. */
  readonly geometry: Rect | null;
  /** The whole surface, with the shadow. Some toolkits count positions from its corner. */
  readonly bufferGeometry: Rect | null;
  readonly states: readonly WindowState[] | null;
  /** The desktop's own name for it, such as that of ext-foreign-toplevel-list. */
  readonly identifier: string | null;
}

/** Each resolves once the compositor has the request, which it or the program may ignore. */
export interface WindowActions {
  /** Shows and raises it, and gives it the keyboard. */
  focus(id: number): Promise<void>;
  close(id: number): Promise<void>;
  maximize(id: number): Promise<void>;
  fullscreen(id: number): Promise<void>;
  minimize(id: number): Promise<void>;
  /** Leaves the maximized, fullscreen and minimized states. */
  restore(id: number): Promise<void>;
  move(id: number, position: Point): Promise<void>;
  resize(id: number, size: Size): Promise<void>;
}

export interface WindowsPart extends Partial<WindowActions> {
  /** As they are now, oldest first. The driver emits `change` when this may differ. */
  list(): readonly WindowInfo[];
  /** Resolves once the program has drawn its answer to every request so far, or the window has gone. */
  answered?(id: number): Promise<void>;
  /** The id of what would get a click at a point, or null if nothing would. */
  at?(point: Point): Promise<number | null>;
  /** The id of what would get a key, or null if nothing would. */
  keyboardFocus?(): Promise<number | null>;
}

/** A source of input. Its methods only queue events: `Driver.sync` or `InputPart.delivered` follows them. */
export interface Device extends Omit<Handle, "destroyed"> {
  /** For how many milliseconds after it was plugged in programs may miss its events. */
  readonly warmUp: number;
}

/** A keyboard that takes a keymap of ours, and is told its modifiers. */
export interface ProgrammableKeyboard extends Device {
  /** `code` is evdev's. */
  key(code: number, pressed: boolean): void;
  /** Takes XKB text. It is called before the first key. */
  setKeymap(text: string): void;
  setModifiers(modifiers: Modifiers): void;
}

/** A keyboard whose keys mean what the user's layout says, as with libei. What that lacks is typed by pasting. */
export interface FixedKeyboard extends Device {
  /** `code` is evdev's. The compositor works the modifiers out. */
  key(code: number, pressed: boolean): void;
  /** The user's keymap as XKB text, and its state now: `group` is the active layout, and `locked` has Caps Lock. */
  layout(): Promise<KeyboardLayout>;
}

export interface KeyboardLayout {
  readonly keymap: string;
  readonly modifiers: Modifiers;
  /** The groups that may be the active one, where the desktop does not tell which. `modifiers.group` is then moot. */
  readonly groups?: readonly number[];
}

export type KeyboardDevice = ProgrammableKeyboard | FixedKeyboard;

export interface PointerDevice extends Device {
  moveTo(point: Point): void;
  moveBy(offset: Point): void;
  /** `code` is evdev's. */
  button(code: number, pressed: boolean): void;
  /** One notch of a wheel. 1 is to the right, or down. */
  scroll(axis: "x" | "y", direction: 1 | -1): void;
}

export interface TouchDevice extends Device {
  down(finger: number, at: Point): void;
  move(finger: number, to: Point): void;
  up(finger: number): void;
}

export interface InputPart {
  /** Each of these plugs in a device, until that is destroyed. */
  keyboard?(): Promise<KeyboardDevice>;
  pointer?(): Promise<PointerDevice>;
  touch?(): Promise<TouchDevice>;
  /** Resolves once the programs have read all input so far. Without it, they are given some time instead. */
  delivered?(): Promise<void>;
  /** Resolves once no program can still look up a key that was sent. X11 programs do that late. */
  keysRead?(): Promise<void>;
  /** Keeps a note of up to 4,000 bytes for the next run, of which key was given to each character. */
  keyNote?: { read(): Promise<Uint8Array>; write(note: Uint8Array): void };
  /** Whether a program has begun a drag and drop. */
  isDragging?(): Promise<boolean>;
  pointerPosition?(): Promise<Point>;
}

/** The clipboard proper, or what the middle button pastes. */
export type Selection = "clipboard" | "primary";

/** What a selection holds, by MIME type. */
export type Contents = ReadonlyMap<string, Uint8Array>;

/** What we have put in a selection. Destroying it withdraws it, and it is destroyed when something replaces it. */
export interface Offer extends Handle, Pick<Destroyable<OfferEvents>, "on"> {}

export interface OfferEvents {
  /** A program has asked for it. */
  readBegin: [];
  /** That program has all of it, or has hung up. */
  readEnd: [];
}

export interface ClipboardPart {
  readonly selections: readonly Selection[];
  /** The MIME types on offer now; none if the selection is empty. */
  types(selection: Selection): Promise<readonly string[]>;
  read(selection: Selection, type: string): Promise<Uint8Array>;
  /** Resolves once the compositor has it. */
  write(selection: Selection, contents: Contents): Promise<Offer>;
  /** Leaves contents with the desktop, to outlive this process. Without it, someone has to go on offering them. */
  keep?(contents: Contents): Promise<void>;
  /** The keys that make the focused program paste; `shift+insert` by default. */
  pasteKeys?(): Promise<string>;
}

/** The parts by their names. */
export interface Parts {
  outputs: OutputsPart;
  capture: CapturePart;
  input: InputPart;
  windows: WindowsPart;
  clipboard: ClipboardPart;
}
