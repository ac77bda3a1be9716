import { escapeControls } from "../../base/text.ts";
import { named, TraceArray, type TraceConnection, type TraceMessage, TraceObject, type Value } from "../message.ts";
import type { Parameter } from "../types.ts";
import { RecentMessages } from "./recent.ts";
import type { TraceWriter, WriterOptions } from "./writer.ts";

/** SGR codes. */
const Style = { faint: 2, error: 31, object: 36, request: 33, event: 32 } as const;
/** From BTN_LEFT on, in linux/input-event-codes.h. */
const BUTTONS = ["BTN_LEFT", "BTN_RIGHT", "BTN_MIDDLE", "BTN_SIDE", "BTN_EXTRA", "BTN_FORWARD", "BTN_BACK"];
const BTN_LEFT = 0x110;

/** One line for people to read: time, connection, direction, object, message and named arguments. */
export function formatMessage(message: TraceMessage, color = false): string {
  const { type, args, keysyms } = message;
  let list = "";
  for (let index = 0; index < args.length; index++) {
    const parameter = type.parameters[index] as Parameter;
    const label = paint(`${parameter.name}=`, Style.faint, color);
    list += `${index > 0 ? ", " : ""}${label}${formatValue(args[index] as Value, parameter, color)}`;
    const note =
      noteOn(message, parameter.name, args[index]) ?? (/^keys?$/.test(parameter.name) && keysyms?.join(", "));
    if (note) list += ` (${escapeControls(note)})`;
  }
  const style = isProtocolError(message) ? Style.error : Style[type.direction];
  const arrow = paint(type.direction === "request" ? "->" : "<-", style, color);
  const call = `${paint(message.object.toString(), Style.object, color)}.${paint(type.name, style, color)}(${list})`;
  return `${margin(message.connection, message.time, color)} ${arrow} ${call}${message.discarded ? " discarded" : ""}`;
}

export function isProtocolError({ type }: TraceMessage): boolean {
  return type.fullName === "wl_display.error";
}

/** Writes messages as text, with a line where a connection opens or closes, and the history of a protocol error. */
export function textWriter({ write, matches, color }: WriterOptions): TraceWriter {
  const recent = new RecentMessages();
  const remark = (connection: TraceConnection, time: number, text: string): void =>
    write(`${margin(connection, time, color)} ${paint(`** ${escapeControls(text)}`, Style.faint, color)}\n`);
  /** Each is named just before its first message that is shown, so that a filter can leave it out altogether. */
  const shown = new WeakSet<TraceConnection>();
  return {
    message(message) {
      const { connection, time, args } = message;
      const isError = isProtocolError(message);
      if (!isError) recent.add(message);
      if (!isError && !matches(message)) return;
      if (connection.peer && !shown.has(connection)) {
        shown.add(connection);
        remark(connection, time, `${connection.peer.program}, pid ${connection.peer.pid}`);
      }
      write(`${formatMessage(message, color)}\n`);
      if (!isError || !(args[0] instanceof TraceObject)) return;
      const history = recent.about(args[0]);
      remark(connection, time, `protocol error on ${args[0]}${history.length > 0 ? ", after:" : ""}`);
      for (const earlier of history) write(`  | ${formatMessage(earlier, color)}\n`);
    },
    close(connection, time, by) {
      if (shown.has(connection)) remark(connection, time, `closed by the ${by}`);
    },
  };
}

function margin(connection: TraceConnection, time: number, color: boolean): string {
  return paint(`${time.toFixed(6).padStart(11)} ${connection.number}`, Style.faint, color);
}

function paint(text: string, style: number, color: boolean): string {
  return color ? `\x1b[${style}m${text}\x1b[0m` : text;
}

function formatValue(value: Value, parameter: Parameter, color: boolean): string {
  const shown = named(value, parameter);
  if (typeof shown === "number") return parameter.type === "fd" ? `fd ${shown}` : String(shown);
  if (shown === null) return "nil";
  if (typeof shown === "string") {
    return escapeControls(parameter.type === "string" ? `"${shown.replace(/["\\]/g, "\\$&")}"` : shown);
  }
  if (shown instanceof TraceObject) {
    return (parameter.type === "new_id" ? "new " : "") + paint(shown.toString(), Style.object, color);
  }
  if (shown instanceof TraceArray) return formatArray(shown);
  if (parameter.type === "array") return escapeControls(`[${shown.join(", ")}]`);
  return escapeControls(shown.join("|")) || String(parameter.enum?.name(0) ?? 0);
}

function formatArray({ size, bytes }: TraceArray): string {
  if (bytes) return `<${bytes.toString("hex").replace(/.{8}(?!$)/g, "$& ")}>`;
  return size === null ? "array" : `array[${size}]`;
}

/** The name of a number that XML ties to no enum. */
function noteOn({ type, args }: TraceMessage, name: string, value: Value | undefined): string | undefined {
  if (typeof value !== "number") return undefined;
  if (name === "button") return BUTTONS[value - BTN_LEFT];
  if (name !== "code" || type.interface !== "wl_display" || !(args[0] instanceof TraceObject)) return undefined;
  const error = args[0].type.enum("error")?.name(value);
  return typeof error === "string" ? error : undefined;
}
