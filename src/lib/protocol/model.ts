// The wire facts of a protocol, under the XML's own names.

export const ARGUMENT_TYPES = ["int", "uint", "fixed", "string", "object", "new_id", "array", "fd"] as const;

/** The type of an argument on the wire. */
export type ArgumentType = (typeof ARGUMENT_TYPES)[number];

/** One argument of a request or an event. */
export interface Argument {
  readonly name: string;
  readonly type: ArgumentType;
  /** For an object or a new id. Absent where any interface will do. */
  readonly interface?: string;
  readonly nullable?: boolean;
  /** An enum of the same interface, or `interface.enum`. */
  readonly enum?: string;
}

/** A request or an event. Its opcode is its place in the list. */
export interface MessageSpec {
  readonly name: string;
  /** The version that added it; 1 if absent. */
  readonly since?: number;
  readonly destructor?: boolean;
  readonly args: readonly Argument[];
}

/** Named values, or named bits. */
export interface EnumSpec {
  readonly name: string;
  readonly bitfield?: boolean;
  readonly entries: Readonly<Record<string, number>>;
}

/** An interface, at its newest version. */
export interface InterfaceSpec {
  readonly name: string;
  readonly version: number;
  readonly requests: readonly MessageSpec[];
  readonly events: readonly MessageSpec[];
  readonly enums: readonly EnumSpec[];
}

/** One XML file. */
export interface ProtocolSpec {
  readonly name: string;
  /** The SPDX identifier of the XML's licence, or NOASSERTION. */
  readonly license: string;
  readonly interfaces: readonly InterfaceSpec[];
}
