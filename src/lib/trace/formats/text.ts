import { escapeControls } from "../../base/text";
import {
  DISPLAY_ID,
  named,
  TraceArray,
  type TraceConnection,
  type TraceMessage,
  TraceObject,
  type Value,
} from "../message";
import { type MessageType, type Parameter, perType } from "../types";
import { RecentMessages } from "./recent";
import type { TraceWriter, WriterOptions } from "./writer";

/** SGR codes. */
const Style = { faint: 2, error: 31, object: 36, request: 33, event: 32 } as const;
/** From BTN_LEFT on, in linux/input-event-codes.h. */
const BUTTONS = ["BTN_LEFT", "BTN_RIGHT", "BTN_MIDDLE", "BTN_SIDE", "BTN_EXTRA", "BTN_FORWARD", "BTN_BACK"];
const BTN_LEFT = 0x110;

/** The parts of a line that all messages of a type share. */
function template(type: MessageType, color: boolean): { arrow: string; name: string; labels: string[] } {
  const style = isProtocolError(type) ? Style.error : Style[type.direction];
  return {
    arrow: ` ${paint(type.direction === "request" ? "->" : "<-", style, color)} `,
    name: `.${paint(type.name, style, color)}(`,
    labels: type.parameters.map(({ name }, index) => (index > 0 ? ", " : "") + paint(`${name}=`, Style.faint, color)),
  };
}

const plainTemplate = perType((type) => template(type, false));
const coloredTemplate = perType((type) => template(type, true));

/** One line for people to read: time, connection, direction, object, message and named arguments. */
export function formatMessage(message: TraceMessage, color = false): string {
  const { connection, time, object, type, args } = message;
  const { arrow, name, labels } = (color ? coloredTemplate : plainTemplate)(type);
  let line = margin(connection, time, color) + arrow + paint(object.toString(), Style.object, color) + name;
  for (let index = 0; index < args.length; index++) {
    const parameter = type.parameters[index] as Parameter;
    line += labels[index] + formatValue(args[index] as Value, parameter, color);
    const note = noteOn(message, parameter.name, args[index]);
    if (note) line += ` (${escapeControls(note)})`;
  }
  return line + (message.discarded ? ") discarded" : ")");
}

function isProtocolError({ name, interface: iface }: MessageType): boolean {
  return name === "error" && iface === "wl_display";
}

/** libwayland posts its own errors on the display, and has no object for one that the client has destroyed. */
function objectAtFault({ connection, args: [posted, , text] }: TraceMessage): TraceObject | undefined {
  const object = posted instanceof TraceObject ? posted : undefined;
  if (object && object.id !== DISPLAY_ID) return object;
  for (const [, name, id] of String(text).matchAll(/(?:(\w+)[@#]|\bobject \(?)(-?\d+)/g)) {
    const mentioned = connection.object(Number(id) >>> 0);
    if (mentioned && (name ?? mentioned.interface) === mentioned.interface) return mentioned;
  }
  return object;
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
      const { connection, time } = message;
      const isError = isProtocolError(message.type);
      if (!isError) recent.add(message);
      if (!isError && !matches(message)) return;
      if (connection.peer && !shown.has(connection)) {
        shown.add(connection);
        remark(connection, time, `${connection.peer.program}, pid ${connection.peer.pid}`);
      }
      write(`${formatMessage(message, color)}\n`);
      const culprit = isError && objectAtFault(message);
      if (!culprit) return;
      const history = recent.about(culprit);
      remark(connection, time, `protocol error on ${culprit}${history.length > 0 ? ", after:" : ""}`);
      for (const earlier of history) write(`  | ${formatMessage(earlier, color)}\n`);
    },
    close(connection, time, by) {
      if (shown.has(connection)) remark(connection, time, `closed by the ${by}`);
    },
  };
}

function margin(connection: TraceConnection, time: number, color: boolean): string {
  return paint(`${formatTime(time)} ${connection.number}`, Style.faint, color);
}

const THREE_DIGITS = Array.from({ length: 1000 }, (_, number) => String(number).padStart(3, "0"));
let [lastMillisecond, lastText] = [Number.NaN, ""];

/** Seconds with six decimals. `toFixed` is slow, so it runs once for each millisecond. */
function formatTime(time: number): string {
  const microseconds = Math.round(Math.abs(time) * 1e6);
  const millisecond = Math.sign(time) * Math.floor(microseconds / 1000);
  if (!Object.is(millisecond, lastMillisecond)) {
    lastMillisecond = millisecond;
    lastText = ((time < 0 ? "-" : "") + Math.abs(millisecond / 1000).toFixed(3)).padStart(8);
  }
  return lastText + THREE_DIGITS[microseconds % 1000];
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

/** The name of a key, a button or an error, which XML ties to no enum. */
function noteOn({ type, args, keysyms }: TraceMessage, name: string, value: Value | undefined): string | undefined {
  if (keysyms && (name === "key" || name === "keys")) return keysyms.join(", ");
  if (typeof value !== "number") return undefined;
  if (name === "button") return BUTTONS[value - BTN_LEFT];
  if (name !== "code" || type.interface !== "wl_display" || !(args[0] instanceof TraceObject)) return undefined;
  const error = args[0].type.enum("error")?.name(value);
  return typeof error === "string" ? error : undefined;
}
