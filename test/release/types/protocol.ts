// wltk/protocol as released in 0.1.0: each line is a use that must still compile. See ../README.md.

import {
  type Argument,
  type ArgumentType,
  defineInterface,
  type EnumSpec,
  type FdArg,
  type Interface,
  type InterfaceSpec,
  type InterfaceWithEnums,
  type Message,
  type MessageSpec,
  type New,
  type ProtocolSpec,
  type Ref,
  type Shape,
} from "wltk/protocol";
import type { WlOutput } from "wltk/protocols/wayland";

// Argument
(it: {
  name: string;
  type: "string" | "object" | "int" | "uint" | "fixed" | "new_id" | "array" | "fd";
  interface?: string;
  nullable?: boolean;
  enum?: string;
}): Argument => it;
(it: Argument): string => it.name;
(it: Argument): "string" | "object" | "int" | "uint" | "fixed" | "new_id" | "array" | "fd" => it.type;
(it: Argument): string | undefined => it.interface;
(it: Argument): boolean | undefined => it.nullable;
(it: Argument): string | undefined => it.enum;

// ArgumentType
(it: "string" | "object" | "int" | "uint" | "fixed" | "new_id" | "array" | "fd"): ArgumentType => it;

// defineInterface
<S extends Shape>(spec: InterfaceSpec, references?: () => readonly Interface<Shape>[]): InterfaceWithEnums<S> =>
  defineInterface(spec, references);

// EnumSpec
(it: { name: string; bitfield?: boolean; entries: Readonly<Record<string, number>> }): EnumSpec => it;
(it: EnumSpec): string => it.name;
(it: EnumSpec): boolean | undefined => it.bitfield;
(it: EnumSpec): Readonly<Record<string, number>> => it.entries;

// FdArg
(it: { fd: true }): FdArg => it;
(it: FdArg) => it.fd;

// Interface
<S extends Shape>(it: Interface<S>): string => it.name;
<S extends Shape>(it: Interface<S>): number => it.version;
<S extends Shape>(it: Interface<S>): readonly EnumSpec[] => it.enums;
<S extends Shape>(it: Interface<S>): readonly Message[] => it.requests;
<S extends Shape>(it: Interface<S>): readonly Message[] => it.events;
<S extends Shape>(it: Interface<S>, key: string): Message | undefined => it.event(key);
<S extends Shape>(it: Interface<S>, argument: Argument): Interface<Shape> | null => it.resolve(argument);

// InterfaceSpec
(it: {
  name: string;
  version: number;
  requests: readonly MessageSpec[];
  events: readonly MessageSpec[];
  enums: readonly EnumSpec[];
}): InterfaceSpec => it;
(it: InterfaceSpec): string => it.name;
(it: InterfaceSpec): number => it.version;
(it: InterfaceSpec): readonly MessageSpec[] => it.requests;
(it: InterfaceSpec): readonly MessageSpec[] => it.events;
(it: InterfaceSpec): readonly EnumSpec[] => it.enums;

// InterfaceWithEnums
<S extends Shape>(it: InterfaceWithEnums<S>): Interface<S> => it;
(it: InterfaceWithEnums<WlOutput>): number => it.Transform.normal;

// Message
(it: Message): string => it.key;
(it: Message): number => it.opcode;
(it: Message): number => it.since;
(it: Message): number => it.creates;
(it: Message): boolean => it.carriesFd;
(it: Message): string => it.name;
(it: Message): boolean | undefined => it.destructor;
(it: Message): readonly Argument[] => it.args;

// MessageSpec
(it: { name: string; since?: number; destructor?: boolean; args: readonly Argument[] }): MessageSpec => it;
(it: MessageSpec): string => it.name;
(it: MessageSpec): number | undefined => it.since;
(it: MessageSpec): boolean | undefined => it.destructor;
(it: MessageSpec): readonly Argument[] => it.args;

// New
<S extends Shape>(it: { new: S }): New<S> => it;
<S extends Shape>(it: New<S>): S => it.new;

// ProtocolSpec
(it: ProtocolSpec): string => it.name;
(it: ProtocolSpec): string => it.license;
(it: ProtocolSpec): readonly InterfaceSpec[] => it.interfaces;

// Ref
<S extends Shape>(it: Ref<S>): S => it.ref;

// Shape
(it: { name: string; requests: object; events: object; enums: object }): Shape => it;
(it: Shape): string => it.name;
(it: Shape): object => it.requests;
(it: Shape): object => it.events;
(it: Shape): object => it.enums;
