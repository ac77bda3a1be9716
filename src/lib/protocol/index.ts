// wltk/protocol: what the modules that `wltk scan` writes are built on.

export type { FdArg, Interface, InterfaceWithEnums, Message, New, Ref, Shape } from "./interface.ts";
export { defineInterface } from "./interface.ts";
export type { Argument, ArgumentType, EnumSpec, InterfaceSpec, MessageSpec, ProtocolSpec } from "./model.ts";
