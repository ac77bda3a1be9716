import type { Rect } from "../../base/geometry";
import { xcb } from "../xcb";
import type { X11Connection } from "./connection";
import { EventCode, Fields } from "./events";

/** The atoms that every server has. */
export const Atom = {
  NONE: 0,
  PRIMARY: 1,
  ATOM: 4,
  CARDINAL: 6,
  INTEGER: 19,
  STRING: 31,
  WINDOW: 33,
  WM_HINTS: 35,
  WM_NAME: 39,
  WM_NORMAL_HINTS: 40,
  WM_SIZE_HINTS: 41,
  WM_CLASS: 67,
  WM_TRANSIENT_FOR: 68,
} as const;

export const CURRENT_TIME = 0;

export const StackMode = { above: 0, below: 1 } as const;

/** The bit that stands for each value in a request's mask. */
const ATTRIBUTE_BITS = { backgroundPixel: 1, bitGravity: 4, overrideRedirect: 9, eventMask: 11, cursor: 14 } as const;
const CHANGE_BITS = { x: 0, y: 1, width: 2, height: 3, border: 4, sibling: 5, stackMode: 6 } as const;

export type Attributes = { readonly [Name in keyof typeof ATTRIBUTE_BITS]?: number };
export type Changes = { readonly [Name in keyof typeof CHANGE_BITS]?: number };

export interface Property {
  readonly type: number;
  readonly bytes: Buffer;
  /** Its items, if they are 32 bits each; otherwise none. */
  readonly words: Uint32Array;
}

const [COPY_FROM_PARENT, REPLACE, ANY_TYPE, REVERT_TO_NONE] = [0, 0, 0, 0];
const INPUT_ONLY = 2;
const DEFAULT_PROPERTY_LIMIT = 8192;

/** The requests that act on a window, whether it is ours or another client's. */
export class X11Window {
  constructor(
    readonly connection: X11Connection,
    readonly id: number,
  ) {}

  /** A new, unmapped child of the root, with the root's depth and visual. One that is `inputOnly` has no pixels. */
  static create(
    connection: X11Connection,
    { x, y, width, height }: Rect,
    attributes: Attributes = {},
    { inputOnly = false } = {},
  ): X11Window {
    const [id, { root }, same] = [connection.generateId(), connection.setup, COPY_FROM_PARENT];
    const values = valueList(ATTRIBUTE_BITS, attributes);
    const kind = inputOnly ? INPUT_ONLY : same;
    connection.send((c) => xcb.xcb_create_window(c, same, id, root, x, y, width, height, 0, kind, same, ...values));
    return new X11Window(connection, id);
  }

  destroy(): void {
    this.connection.send((c) => xcb.xcb_destroy_window(c, this.id));
  }

  map(): void {
    this.connection.send((c) => xcb.xcb_map_window(c, this.id));
  }

  unmap(): void {
    this.connection.send((c) => xcb.xcb_unmap_window(c, this.id));
  }

  /** The outer corner of its border, and the size within. Null if it does not exist. */
  async getArea(): Promise<Rect | null> {
    const reply = await this.connection.ask((c) => xcb.xcb_get_geometry(c, this.id));
    return reply && new Fields(reply).rect(12);
  }

  /** Makes it the owner of a selection. The window 0 leaves the selection without one. */
  ownSelection(selection: number, time: number = CURRENT_TIME): void {
    this.connection.send((c) => xcb.xcb_set_selection_owner(c, this.id, selection, time));
  }

  /** Gives it the keyboard. The window 0 takes the keyboard from all. */
  focus(): void {
    this.connection.send((c) => xcb.xcb_set_input_focus(c, REVERT_TO_NONE, this.id, CURRENT_TIME));
  }

  configure(changes: Changes): void {
    this.connection.send((c) => xcb.xcb_configure_window(c, this.id, ...valueList(CHANGE_BITS, changes)));
  }

  setAttributes(attributes: Attributes): void {
    this.connection.send((c) => xcb.xcb_change_window_attributes(c, this.id, ...valueList(ATTRIBUTE_BITS, attributes)));
  }

  /** A string is stored as UTF-8, and numbers as items of 32 bits. */
  setProperty(property: number, type: number, value: string | Uint8Array | readonly number[]): void {
    const items =
      typeof value === "string" || value instanceof Uint8Array ? Buffer.from(value) : Uint32Array.from(value);
    const [format, data] = [8 * items.BYTES_PER_ELEMENT, items.length > 0 ? items : null];
    this.connection.send((c) =>
      xcb.xcb_change_property(c, REPLACE, this.id, property, type, format, items.length, data),
    );
  }

  deleteProperty(property: number): void {
    this.connection.send((c) => xcb.xcb_delete_property(c, this.id, property));
  }

  /** Its first `limit` bytes, or null if it or the window does not exist. */
  async getProperty(
    property: number,
    { limit = DEFAULT_PROPERTY_LIMIT, remove = false } = {},
  ): Promise<Property | null> {
    const reply = await this.connection.ask((c) =>
      xcb.xcb_get_property(c, Number(remove), this.id, property, ANY_TYPE, 0, Math.ceil(limit / 4)),
    );
    if (!reply || reply.readUInt32LE(8) === Atom.NONE) return null;
    const [format, count] = [reply.readUInt8(1), reply.readUInt32LE(16)];
    const bytes = reply.subarray(32, 32 + (count * format) / 8);
    const words = new Uint32Array(bytes.buffer, bytes.byteOffset, format === 32 ? count : 0);
    return { type: reply.readUInt32LE(8), bytes, words };
  }

  /** Sends an event, given as its code and the words after its header, to whoever selects `mask`, or else its owner. */
  sendEvent(code: number, words: readonly number[], mask = 0): void {
    const event = new Uint32Array(8);
    event.set([code, ...words]);
    this.connection.send((c) => xcb.xcb_send_event(c, 0, this.id, mask, event));
  }

  /** Sends its owner a ClientMessage of up to five words. */
  sendMessage(atom: number, data: readonly number[]): void {
    this.sendEvent(EventCode.clientMessage | (32 << 8), [this.id, atom, ...data]);
  }
}

function valueList<Name extends string>(
  bits: Record<Name, number>,
  values: { readonly [Key in Name]?: number },
): [mask: number, values: Uint32Array | null] {
  const names = (Object.keys(bits) as Name[]).filter((name) => values[name] !== undefined);
  const mask = names.reduce((sum, name) => sum | (1 << bits[name]), 0);
  return [mask, mask === 0 ? null : Uint32Array.from(names, (name) => values[name] as number)];
}

/** A window that is never shown, to own selections and hold properties. */
export function createHiddenWindow(connection: X11Connection, attributes: Attributes = {}): X11Window {
  return X11Window.create(connection, { x: 0, y: 0, width: 1, height: 1 }, attributes);
}
