import { escapeControls } from "../../base/text";
import { TraceArray, type TraceMessage, TraceObject, type Value } from "../message";
import { type Parameter, UNKNOWN_INTERFACE } from "../types";
import type { TraceWriter, WriterOptions } from "./writer";

/** Writes messages as libwayland does for a client under WAYLAND_DEBUG. */
export function debugWriter({ write, matches }: WriterOptions): TraceWriter {
  return {
    message(message) {
      if (matches(message)) write(formatLine(message));
    },
  };
}

function formatLine({ time, object, type, args, discarded }: TraceMessage): string {
  const milliseconds = ((Math.round(time * 1e6) >>> 0) / 1000).toFixed(3).padStart(11);
  const marks = (discarded ? "discarded " : "") + (type.direction === "request" ? " -> " : "");
  const list = type.parameters.map((parameter, index) => formatValue(args[index] as Value, parameter)).join(", ");
  return `[${milliseconds}] ${marks}${object.interface}#${object.id}.${type.name}(${list})\n`;
}

function formatValue(value: Value, { type, interface: declared }: Parameter): string {
  if (value instanceof TraceObject) {
    return `${type === "new_id" ? `new id ${declared ?? UNKNOWN_INTERFACE}` : value.interface}#${value.id}`;
  }
  if (value === null) return "nil";
  if (type === "string") return `"${escapeControls(String(value))}"`;
  if (type === "array") return value instanceof TraceArray && value.size !== null ? `array[${value.size}]` : "array";
  // This form has no way to write a number that was redacted.
  const number = typeof value === "number" ? value : 0;
  return type === "fixed" ? number.toFixed(8) : type === "fd" ? `fd ${number}` : String(number);
}
