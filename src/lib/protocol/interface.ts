import type { Argument, EnumSpec, InterfaceSpec, MessageSpec } from "./model";
import { camelCase, pascalCase } from "./names";

/** The compile-time side of an interface, as `wltk scan` writes it: each message's arguments and each enum's names. */
export interface Shape {
  name: string;
  requests: object;
  events: object;
  enums: object;
}

/** In a shape, an argument that names an existing object. */
export interface Ref<S extends Shape = Shape> {
  ref: S;
}

/** In a shape, an argument that creates an object. The sender gets it as the result; the receiver, as an argument. */
export interface New<S extends Shape = Shape> {
  new: S;
}

/** In a shape, a file descriptor: the sender lends a number, and the receiver gets an `Fd`. */
export interface FdArg {
  fd: true;
}

/** A message's arguments without the object that it creates. The first two cases keep the arguments' names. */
export type WithoutNew<Args> = Args extends [New, ...infer Rest]
  ? Rest
  : Args extends [...infer Rest, New]
    ? Rest
    : Args extends [infer First, ...infer Rest]
      ? [NewIn<Rest>] extends [never]
        ? Args
        : [First, ...WithoutNew<Rest>]
      : Args;

/** The shape of the object that a message creates, or never. */
export type NewIn<Args> = Args extends unknown[] ? Extract<Args[number], New>["new"] : never;

/** A request or an event, ready to be sent or dispatched. */
export interface Message extends MessageSpec {
  /** Its camelCase name. */
  readonly key: string;
  readonly opcode: number;
  readonly since: number;
  /** The index of the argument that creates an object, or -1. */
  readonly creates: number;
  readonly carriesFd: boolean;
}

declare const shape: unique symbol;

/** The run-time side of an interface. One serves every version, and both client and server. */
export class Interface<S extends Shape = Shape> implements InterfaceSpec {
  declare readonly [shape]?: S;
  readonly name: string;
  readonly version: number;
  readonly enums: readonly EnumSpec[];
  readonly #references: () => readonly Interface[];
  readonly #spec: InterfaceSpec;
  #requests: readonly Message[] | undefined;
  #events: readonly Message[] | undefined;
  #eventsByKey: Map<string, Message> | undefined;
  #referencesByName: Map<string | undefined, Interface> | undefined;

  constructor(spec: InterfaceSpec, references: () => readonly Interface[]) {
    this.name = spec.name;
    this.version = spec.version;
    this.#spec = spec;
    this.enums = spec.enums;
    this.#references = references;
  }

  // Prepared at first use: a command touches few of the interfaces that it loads.
  get requests(): readonly Message[] {
    this.#requests ??= this.#spec.requests.map(prepare);
    return this.#requests;
  }

  get events(): readonly Message[] {
    this.#events ??= this.#spec.events.map(prepare);
    return this.#events;
  }

  /** The event with this camelCase name. */
  event(key: string): Message | undefined {
    this.#eventsByKey ??= new Map(this.events.map((event) => [event.key, event]));
    return this.#eventsByKey.get(key);
  }

  /** The interface that an argument of one of this interface's messages names. */
  resolve(argument: Argument): Interface | null {
    this.#referencesByName ??= new Map(this.#references().map((iface) => [iface.name, iface]));
    return this.#referencesByName.get(argument.interface) ?? null;
  }
}

/** An interface with its enums, as in `WlShm.Format.argb8888`. */
export type InterfaceWithEnums<S extends Shape> = Interface<S> & {
  readonly [Enum in keyof S["enums"]]: { readonly [Entry in S["enums"][Enum] & string]: number };
};

/** What generated modules call. `references` lists the interfaces that the arguments name. */
export function defineInterface<S extends Shape>(
  spec: InterfaceSpec,
  references: () => readonly Interface[] = () => [],
): InterfaceWithEnums<S> {
  const iface = new Interface<S>(spec, references);
  for (const { name, entries } of spec.enums) {
    let values: Record<string, number> | undefined;
    Object.defineProperty(iface, pascalCase(name), {
      get: () => {
        values ??= Object.fromEntries(Object.entries(entries).map(([entry, value]) => [camelCase(entry), value]));
        return values;
      },
    });
  }
  return iface as InterfaceWithEnums<S>;
}

function prepare({ name, since = 1, destructor = false, args }: MessageSpec, opcode: number): Message {
  const creates = args.findIndex(({ type }) => type === "new_id");
  const carriesFd = args.some(({ type }) => type === "fd");
  return { name, key: camelCase(name), opcode, since, destructor, args, creates, carriesFd };
}

const INTERFACE_AND_VERSION: readonly Argument[] = [
  { name: "interface", type: "string" },
  { name: "version", type: "uint" },
];

/** The arguments as they travel: a new id of no fixed interface follows that interface's name and version. */
export function wireArguments({ args }: MessageSpec): readonly Argument[] {
  if (!args.some(isUntypedNewId)) return args;
  return args.flatMap((argument) => (isUntypedNewId(argument) ? [...INTERFACE_AND_VERSION, argument] : [argument]));
}

export function isUntypedNewId(argument: Argument): boolean {
  return argument.type === "new_id" && argument.interface === undefined;
}

const LETTERS = { int: "i", uint: "u", fixed: "f", string: "s", object: "o", new_id: "n", array: "a", fd: "h" };

/** A message's signature in libwayland's notation, such as `2?oii`. */
export function wireSignature(message: MessageSpec): string {
  const letters = wireArguments(message).map(({ type, nullable }) => (nullable ? "?" : "") + LETTERS[type]);
  return ((message.since ?? 1) > 1 ? message.since : "") + letters.join("");
}
