// What a backend and the compositor promise each other.

import type { Unsubscribe } from "../base/emitter";
import type { Point, Rect, Size } from "../base/geometry";
import type { ScreenSpec } from "../compositor/index";
import type {
  Destroyable,
  Display,
  InputEvent,
  Keymap,
  Modifiers,
  OutputState,
  PendingCopy,
  Pixels,
  Region,
  RepeatInfo,
  Seat,
} from "../server/index";

/** Where outputs are shown and input comes from. */
export interface Backend {
  /** Adds at least one output, or throws. No client is served before it has finished. */
  start(context: BackendContext): void | Promise<void>;
}

/** The compositor, as its backend sees it. */
export interface BackendContext {
  /** The outputs that the user asked for, if any. */
  readonly wanted: readonly ScreenSpec[];
  /** Those that are plugged in, oldest first. */
  readonly outputs: readonly BackendOutput[];
  /** The rectangle around all outputs, in their logical space. */
  readonly bounds: Rect;
  /** For a backend that serves a protocol of its own. */
  readonly display: Display;
  /** The seat's two clipboards, for a backend that shares them with its host. */
  readonly selections: Pick<Seat, "selection" | "primarySelection">;
  /** Without a monitor, an output is drawn only for those who capture it. */
  addOutput(spec: ScreenSpec, monitor?: Monitor): BackendOutput;
  addKeyboard(): BackendKeyboard;
  /** Plugs in a `Tablet`, a `TabletTool` or a `TabletPad`, until it is destroyed. */
  addDevice<Device extends Destroyable>(device: Device): Device;
  /** Takes events that happened together. */
  input(...events: PointingEvent[]): void;
  /** Releases keys, buttons and fingers, and then takes no input and sends no pictures. Programs run on. */
  pause(): void;
  /** Ends a pause. Every monitor gets a whole picture, whether or not it has finished with its last. */
  resume(): void;
  /** Tells the user of trouble that the backend carries on after. */
  warn(message: string): void;
  /** Ends the session: cleanly, or with the error that it cannot go on after. */
  end(error?: unknown): void;
  /** Runs `hook` when the backend has to let go of its devices, also after a failed start. Last in, first out. */
  onDestroy(hook: () => void): Unsubscribe;
}

/** What a pointer, a finger or a pen does. `BackendOutput.locate` gives the positions. */
export type PointingEvent = Exclude<InputEvent, { type: "key" | "modifiers" }>;

/** What shows an output. Pixels are lent for the length of a call, and an exception ends the session. */
export interface Monitor {
  /**
   * Shows an upright xrgb8888 picture, which differs from the last in `damage`. The next one waits for
   * `BackendOutput.frameDone`. Its size is the output's, which a client such as wlr-randr can change too.
   */
  present(pixels: Pixels, damage: Region): void;
  /**
   * Called in place of `present` where that can spare a copy. `picture.copyTo` draws straight into the monitor's memory,
   * which it may also read.
   */
  readonly presentDirectly?: ((picture: PendingCopy) => void) | undefined;
  /** Shows a new cursor. A monitor without this gets the cursor drawn into its pictures. */
  showCursor?(cursor: CursorImage): void;
  /** In place of `showCursor`, for a monitor that has to be told where the cursor is. */
  readonly cursorPlane?: CursorPlane;
  /** Puts it to sleep, or wakes it for the whole picture that follows. Without this, it gets a black picture. */
  setPower?(on: boolean): void;
}

/** Shows the cursor over a monitor's picture. A cursor that it cannot show is drawn into the picture. */
export interface CursorPlane {
  /** Of the largest cursor. */
  readonly size: Size;
  show(cursor: CursorImage): void;
  /** Puts the hotspot on a pixel of the picture. With null, the cursor is hidden. */
  move(position: Point | null): void;
}

/** A page flip at a monitor's vertical blank. */
export interface Flip {
  /** By the hardware's clock, in milliseconds on CLOCK_MONOTONIC. */
  readonly time: number;
}

/** A cursor, as sharp as the output. A hidden one is transparent. */
export interface CursorImage {
  /** In argb8888. */
  readonly pixels: Pixels;
  readonly hotspot: Point;
}

/** A new size for an output, in the pixels of its upright picture, and whatever else changes with it. */
export type OutputChange = Size & Pick<ScreenSpec, "scale" | "refresh">;

/** An output that a backend has added. */
export interface BackendOutput {
  readonly name: string;
  readonly state: OutputState;
  /** Says that the last picture is on show, and the monitor ready for another. This paces the clients too. */
  frameDone(flip?: Flip): void;
  /** Changes it as far as the limits allow. A picture follows, even one without damage. */
  resize(change: OutputChange): void;
  /** Asks for a picture with this damage, or all damage, when the monitor has lost the last. */
  repaint(area?: Rect): void;
  /** Where a pixel of its picture lies in the logical space of all outputs. */
  locate(pixel: Point): Point;
  /** Unplugs it. The last output stays, without its monitor, until another is added. */
  remove(): void;
}

/** A source of keys, which are evdev codes. It has the compositor's layout, and works its modifiers out itself. */
export interface BackendKeyboard {
  /** `time` is in milliseconds on CLOCK_MONOTONIC; now by default. */
  key(code: number, pressed: boolean, time?: number): void;
  /** What a key would mean if it were pressed now; 0 for nothing. */
  keysym(code: number): number;
  /** What its lights should show. */
  readonly locks: { readonly caps: boolean; readonly num: boolean };
  /** Takes the keymap of another desktop, whose modifiers then count too. A layout that the user chose beats both. */
  setKeymap(keymap: Keymap): void;
  setModifiers(modifiers: Modifiers): void;
  setRepeat(repeat: RepeatInfo): void;
  /** Releases every key and modifier, as when a window loses focus. */
  releaseAll(): void;
  /** Unplugs it, and releases its keys. */
  remove(): void;
}
