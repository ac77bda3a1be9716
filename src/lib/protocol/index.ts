// wltk/protocol: what the modules that `wltk scan` writes are built on.

// Users compile wltk's source, and every entry leads here: these lines spare them the matching settings.
/// <reference lib="esnext" />
/// <reference types="bun" />

export type { FdArg, Interface, InterfaceWithEnums, Message, New, Ref, Shape } from "./interface";
export { defineInterface } from "./interface";
export type { Argument, ArgumentType, EnumSpec, InterfaceSpec, MessageSpec, ProtocolSpec } from "./model";
