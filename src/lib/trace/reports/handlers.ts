import { builtinInterface } from "../../protocol/builtin";
import { type TraceMessage, TraceObject, type Value } from "../message";
import { type MessageType, type Parameter, perType } from "../types";

type Handler = (message: TraceMessage, ...args: Value[]) => unknown;

/** Calls functions for the messages that they name. Only messages of built-in interfaces count, and only whole ones. */
export class Handlers {
  readonly #entries: { names: string[]; handler: Handler }[] = [];
  readonly #lookUp = perType((type) => {
    const wanted = ({ names }: { names: string[] }): boolean =>
      names.includes(type.fullName) || names.includes(`.${type.name}`);
    const isBuiltin = type.source === "xml" && builtinInterface(type.interface) !== undefined;
    return isBuiltin ? this.#entries.filter(wanted).map(({ handler }) => handler) : [];
  });

  /** @param names Separated by spaces, each `interface.message` or, for any interface, `.message`. */
  on<Args extends unknown[]>(names: string, handler: (message: TraceMessage, ...args: Args) => unknown): void {
    this.#entries.push({ names: names.split(" "), handler: handler as unknown as Handler });
  }

  dispatch(message: TraceMessage): void {
    const handlers = this.#lookUp(message.type);
    if (handlers.length === 0 || !isWhole(message.type, message.args)) return;
    for (const handler of handlers) handler(message, ...message.args);
  }
}

/** A faulty client can leave out an object, and a file can hold anything. */
function isWhole({ parameters }: MessageType, args: readonly Value[]): boolean {
  return args.every((value, index) => {
    const { type, nullable } = parameters[index] as Parameter;
    if (type === "object" || type === "new_id") return value instanceof TraceObject || (value === null && nullable);
    return type === "string" || type === "array" || typeof value === "number";
  });
}
