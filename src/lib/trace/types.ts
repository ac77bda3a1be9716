import { wireArguments } from "../protocol/interface";
import type { ArgumentType, EnumSpec, InterfaceSpec, MessageSpec } from "../protocol/model";

export type Direction = "request" | "event";

/** An argument as it travels, with what is known of its meaning. */
export interface Parameter {
  readonly name: string;
  readonly type: ArgumentType;
  readonly interface?: string | undefined;
  readonly nullable?: boolean | undefined;
  /** Names its value or, for an array, each of its items. */
  readonly enum?: Enum | undefined;
  /** For an array of numbers, the bytes in each. */
  readonly itemSize?: 2 | 4 | undefined;
}

/** A request or an event. All messages of one kind share one, so it can be the key of a cache. */
export interface MessageType {
  readonly interface: string;
  readonly name: string;
  /** Such as `wl_surface.attach`. */
  readonly fullName: string;
  readonly direction: Direction;
  readonly parameters: readonly Parameter[];
  readonly since: number;
  readonly destructor: boolean;
  /** What tells its parameters: XML, the looks of a log's line, or nothing, which leaves one array of raw bytes. */
  readonly source: "xml" | "guess" | "raw";
  /** -1 for a guess. */
  readonly opcode: number;
}

/** Stands for the interface of an object that an undecoded message created. */
export const UNKNOWN_INTERFACE = "[unknown]";

/** The arrays that hold numbers, which XML has no way to say: the size of an item, and its enum. */
const NUMBER_ARRAYS: Readonly<Record<string, readonly [itemSize: 2 | 4, enumName?: string]>> = {
  "ext_workspace_handle_v1.coordinates": [4],
  "org_kde_plasma_window_management.stacking_order_changed": [4],
  "wl_keyboard.enter": [4],
  "xdg_toplevel.configure": [4, "state"],
  "xdg_toplevel.wm_capabilities": [4, "wm_capabilities"],
  "zwlr_foreign_toplevel_handle_v1.state": [4, "state"],
  "zwp_linux_dmabuf_feedback_v1.tranche_formats": [2],
  "zwp_tablet_pad_group_v2.buttons": [4],
  "zxdg_toplevel_v6.configure": [4, "state"],
};

/** Turns numbers into an enum's names, and back. */
export class Enum {
  readonly bitfield: boolean;
  readonly #values: ReadonlyMap<string, number>;
  readonly #names: ReadonlyMap<number, string>;

  constructor({ bitfield = false, entries }: EnumSpec) {
    this.bitfield = bitfield;
    this.#values = new Map(Object.entries(entries));
    // Reversed, so that the first of two names for a value wins.
    this.#names = new Map([...this.#values].reverse().map(([name, value]) => [value, name]));
  }

  name(value: number): string | number {
    return this.#names.get(value) ?? value;
  }

  /** The names of the bits that are set, and then those without a name as one number. */
  bits(value: number): (string | number)[] {
    const parts: (string | number)[] = [];
    let rest = value;
    for (const [name, bits] of this.#values) {
      if (bits === 0 || (rest & bits) >>> 0 !== bits) continue;
      parts.push(name);
      rest &= ~bits;
    }
    return rest === 0 ? parts : [...parts, rest >>> 0];
  }

  value(name: string): number | undefined {
    return this.#values.get(name);
  }
}

/** An interface, with or without its XML. Each message's type is prepared at its first use. */
export class InterfaceType {
  readonly #byOpcode: Record<Direction, MessageType[]> = { request: [], event: [] };
  readonly #rawByOpcode: Record<Direction, MessageType[]> = { request: [], event: [] };
  readonly #guesses = new Map<string, MessageType>();
  readonly #lookUp: (name: string) => InterfaceType;

  /** @param lookUp Finds another interface, whose enum an argument may use. */
  constructor(
    readonly name: string,
    readonly spec: InterfaceSpec | undefined,
    lookUp: (name: string) => InterfaceType,
  ) {
    this.#lookUp = lookUp;
  }

  message(direction: Direction, opcode: number): MessageType | undefined {
    const prepared = this.#byOpcode[direction];
    const spec = this.#specs(direction)[opcode];
    if (spec) prepared[opcode] ??= this.#prepare(spec, direction, opcode);
    return prepared[opcode];
  }

  messageNamed(direction: Direction, name: string): MessageType | undefined {
    const opcode = this.#specs(direction).findIndex((spec) => spec.name === name);
    return opcode < 0 ? undefined : this.message(direction, opcode);
  }

  /** The type of a message that cannot be decoded. */
  rawMessage(direction: Direction, opcode: number): MessageType {
    const prepared = this.#rawByOpcode[direction];
    prepared[opcode] ??= this.#type(`[opcode ${opcode}]`, direction, [{ name: "data", type: "array" }], "raw", opcode);
    return prepared[opcode];
  }

  /** The type of a logged message that no XML describes. */
  guessedMessage(direction: Direction, name: string, parameters: readonly Parameter[]): MessageType {
    const key = `${direction} ${name} ${parameters.map((one) => `${one.name}:${one.type}:${one.interface}`)}`;
    return this.#guesses.getOrInsertComputed(key, () => ({
      ...this.#type(name, direction, parameters, "guess", -1),
      destructor: name === "destroy",
    }));
  }

  /** An enum of this interface, or one named `interface.enum`. */
  enum(reference: string): Enum | undefined {
    const [first = "", second] = reference.split(".");
    if (second !== undefined) return this.#lookUp(first).enum(second);
    const spec = this.spec?.enums.find(({ name }) => name === first);
    return spec && new Enum(spec);
  }

  #specs(direction: Direction): readonly MessageSpec[] {
    return (direction === "request" ? this.spec?.requests : this.spec?.events) ?? [];
  }

  #prepare(spec: MessageSpec, direction: Direction, opcode: number): MessageType {
    const parameters = wireArguments(spec).map((argument): Parameter => {
      const { name, type, interface: iface, nullable } = argument;
      const [itemSize, enumName] = (type === "array" && NUMBER_ARRAYS[`${this.name}.${spec.name}`]) || [];
      const reference = type === "int" || type === "uint" ? argument.enum : enumName;
      return { name, type, interface: iface, nullable, enum: reference ? this.enum(reference) : undefined, itemSize };
    });
    const { since = 1, destructor = false } = spec;
    return { ...this.#type(spec.name, direction, parameters, "xml", opcode), since, destructor };
  }

  #type(
    name: string,
    direction: Direction,
    parameters: readonly Parameter[],
    source: MessageType["source"],
    opcode: number,
  ): MessageType {
    const fullName = `${this.name}.${name}`;
    return { interface: this.name, name, fullName, direction, parameters, since: 1, destructor: false, source, opcode };
  }
}

/** Works something out once for each type of message. */
export function perType<T>(compute: (type: MessageType) => T): (type: MessageType) => T {
  const results = new WeakMap<MessageType, T>();
  return (type) => results.getOrInsertComputed(type, compute);
}
