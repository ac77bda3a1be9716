import type { Point, Rect } from "../../base/geometry";

/** The bits of a window's `eventMask`. */
export const EventMask = {
  keyPress: 1 << 0,
  keyRelease: 1 << 1,
  buttonPress: 1 << 2,
  buttonRelease: 1 << 3,
  enter: 1 << 4,
  leave: 1 << 5,
  motion: 1 << 6,
  expose: 1 << 15,
  structureNotify: 1 << 17,
  substructureNotify: 1 << 19,
  substructureRedirect: 1 << 20,
  focusChange: 1 << 21,
  propertyChange: 1 << 22,
} as const;

/** A program's wish to have a selection stored, as `target`, in a property of its window. */
export interface SelectionRequest {
  readonly time: number;
  readonly requestor: number;
  readonly selection: number;
  readonly target: number;
  readonly property: number;
}

type InputType = "keyPress" | "keyRelease" | "buttonPress" | "buttonRelease" | "motion" | "enter" | "leave";

type Decoded =
  | { type: "error"; code: number; resource: number; opcode: number; minorOpcode: number }
  /** `detail` is the key code or the button; `state` has the modifiers and buttons before the event. */
  | { type: InputType; window: number; detail: number; time: number; position: Point; state: number }
  | { type: "focusIn" | "focusOut"; window: number; detail: number; mode: number }
  | { type: "expose"; window: number; area: Rect }
  | { type: "create" | "configure"; window: number; area: Rect; border: number; overrideRedirect: boolean }
  | { type: "destroy" | "unmap" | "mapRequest"; window: number }
  | { type: "map"; window: number; overrideRedirect: boolean }
  | { type: "reparent"; window: number; parent: number; position: Point; overrideRedirect: boolean }
  | { type: "configureRequest"; window: number; wanted: Partial<Rect>; raise: boolean }
  | { type: "property"; window: number; atom: number; time: number; deleted: boolean }
  | ({ type: "selectionRequest" | "selectionNotify" } & SelectionRequest)
  | { type: "clientMessage"; window: number; atom: number; data: readonly [number, number, number, number, number] }
  /** Any other, such as an extension's. */
  | { type: "other"; code: number };

/** `synthetic` is set if another client sent it, and `bytes` is the event as it came. */
export type X11Event = Readonly<Decoded & { synthetic: boolean; bytes: Buffer }>;

export type EventOf<Type extends X11Event["type"]> = X11Event & { type: Type };

export const EventCode = { configure: 22, selectionNotify: 31, clientMessage: 33 } as const;

const SYNTHETIC = 0x80;
const STACK_MODE_BIT = 1 << 6;

/** Reads the fields of an event or a reply by their offsets. */
export class Fields {
  constructor(readonly bytes: Buffer) {}

  byte(offset: number): number {
    return this.bytes.readUInt8(offset);
  }

  flag(offset: number): boolean {
    return this.byte(offset) !== 0;
  }

  short(offset: number): number {
    return this.bytes.readUInt16LE(offset);
  }

  word(offset: number): number {
    return this.bytes.readUInt32LE(offset);
  }

  point(offset: number): Point {
    return { x: this.bytes.readInt16LE(offset), y: this.bytes.readInt16LE(offset + 2) };
  }

  rect(offset: number): Rect {
    return { ...this.point(offset), width: this.short(offset + 4), height: this.short(offset + 6) };
  }
}

type Decoder = (fields: Fields) => Decoded;

const DECODERS: Record<number, Decoder> = {
  0: (f) => ({ type: "error", code: f.byte(1), resource: f.word(4), opcode: f.byte(10), minorOpcode: f.short(8) }),
  2: input("keyPress"),
  3: input("keyRelease"),
  4: input("buttonPress"),
  5: input("buttonRelease"),
  6: input("motion"),
  7: input("enter"),
  8: input("leave"),
  9: (f) => ({ type: "focusIn", window: f.word(4), detail: f.byte(1), mode: f.byte(8) }),
  10: (f) => ({ type: "focusOut", window: f.word(4), detail: f.byte(1), mode: f.byte(8) }),
  12: (f) => ({ type: "expose", window: f.word(4), area: f.rect(8) }),
  16: placed("create", 12),
  17: (f) => ({ type: "destroy", window: f.word(8) }),
  18: (f) => ({ type: "unmap", window: f.word(8) }),
  19: (f) => ({ type: "map", window: f.word(8), overrideRedirect: f.flag(12) }),
  20: (f) => ({ type: "mapRequest", window: f.word(8) }),
  21: (f) => ({
    type: "reparent",
    window: f.word(8),
    parent: f.word(12),
    position: f.point(16),
    overrideRedirect: f.flag(20),
  }),
  22: placed("configure", 16),
  23: configureRequest,
  28: (f) => ({ type: "property", window: f.word(4), atom: f.word(8), time: f.word(12), deleted: f.flag(16) }),
  30: selection("selectionRequest", 12),
  31: selection("selectionNotify", 8),
  33: (f) => ({
    type: "clientMessage",
    window: f.word(4),
    atom: f.word(8),
    data: [f.word(12), f.word(16), f.word(20), f.word(24), f.word(28)],
  }),
};

export function decodeEvent(bytes: Buffer): X11Event {
  const first = bytes.readUInt8(0);
  const code = first & ~SYNTHETIC;
  return { ...(DECODERS[code]?.(new Fields(bytes)) ?? { type: "other", code }), synthetic: code !== first, bytes };
}

function input(type: InputType): Decoder {
  return (f) => ({
    type,
    window: f.word(12),
    detail: f.byte(1),
    time: f.word(4),
    position: f.point(24),
    state: f.short(28),
  });
}

function placed(type: "create" | "configure", start: number): Decoder {
  return (f) => ({
    type,
    window: f.word(8),
    area: f.rect(start),
    border: f.short(start + 8),
    overrideRedirect: f.flag(start + 10),
  });
}

function selection(type: "selectionRequest" | "selectionNotify", start: number): Decoder {
  return (f) => ({
    type,
    time: f.word(4),
    requestor: f.word(start),
    selection: f.word(start + 4),
    target: f.word(start + 8),
    property: f.word(start + 12),
  });
}

function configureRequest(f: Fields): Decoded {
  const mask = f.short(26);
  // A rectangle's fields are in the order of the mask's lowest bits.
  const wanted = Object.fromEntries(Object.entries(f.rect(16)).filter((_, bit) => mask & (1 << bit)));
  return { type: "configureRequest", window: f.word(8), wanted, raise: (mask & STACK_MODE_BIT) !== 0 && !f.flag(1) };
}
