import { builtinModuleOf } from "../protocol/builtin";
import type { TraceMessage } from "./message";
import { type MessageType, type Parameter, perType } from "./types";

const REDACTED = "[redacted]";

/** What is typed or shown, and the tokens that let their holder act on a window. */
const PRIVATE_STRING = /^(text|commit|title|token|handle)$/;
const KEY = /^(keys?|keycode|sym|keysym|mods_\w+)$/;

const privateArguments = perType((type) => {
  const flags = type.parameters.map((parameter) => isPrivate(parameter, type));
  return flags.includes(true) && flags;
});

/** A message without its keys, typed text and titles. */
export function redact(message: TraceMessage): TraceMessage {
  const flags = privateArguments(message.type);
  if (!flags) return message;
  const args = message.args.map((value, index) => (flags[index] && value !== null ? REDACTED : value));
  return { ...message, args, keysyms: undefined };
}

function isPrivate({ name, type }: Parameter, message: MessageType): boolean {
  if (type === "object" || type === "new_id" || type === "fd") return false;
  if (KEY.test(name)) return true;
  const isFamiliar = message.source === "xml" && builtinModuleOf(message.interface) !== undefined;
  if (type === "string" || type === "array") {
    return !isFamiliar || PRIVATE_STRING.test(name) || /toplevel_description|generic_property/.test(message.name);
  }
  return /key/.test(message.name) && (!isFamiliar || name === "button" || name === "modifiers");
}
