import { type Interface, type Message, wireArguments, wireSignature } from "../protocol/interface.ts";
import { allocate, bytesAt, cString, offsetPointer, viewAt, writePointer } from "./libc.ts";
import type { Pointer } from "./library.ts";

// struct wl_interface { char *name; int version, method_count; wl_message *methods; int event_count; wl_message *events; }
const INTERFACE_SIZE = 40;
// struct wl_message { char *name, *signature; wl_interface **types; }
const MESSAGE_SIZE = 24;

const tables = new Map<Interface, Pointer>();

/** The `struct wl_interface` for libwayland. It is never freed, since any object may still point to it. */
export function nativeInterface(iface: Interface): Pointer {
  return tables.get(iface) ?? buildTable(iface);
}

function buildTable(iface: Interface): Pointer {
  const messages = [...iface.requests, ...iface.events];
  const names = [iface.name, ...messages.flatMap((message) => [message.name, wireSignature(message)])];
  const strings = cString(names.join("\0"));
  const typesStart = INTERFACE_SIZE + messages.length * MESSAGE_SIZE;
  const stringsStart = typesStart + 8 * messages.reduce((sum, message) => sum + wireArguments(message).length, 0);

  const table = allocate(stringsStart + strings.length);
  // Entered before it is filled, because interfaces refer to each other.
  tables.set(iface, table);
  bytesAt(offsetPointer(table, stringsStart), strings.length).set(strings);
  const view = viewAt(table, stringsStart);

  let nextString = stringsStart;
  const takeString = (): number => {
    const address = table + nextString;
    nextString = stringsStart + strings.indexOf(0, nextString - stringsStart) + 1;
    return address;
  };
  let nextType = typesStart;
  const takeTypes = (message: Message): number => {
    const address = table + nextType;
    for (const argument of wireArguments(message)) {
      const type = iface.resolve(argument);
      writePointer(view, nextType, type && nativeInterface(type));
      nextType += 8;
    }
    return address;
  };

  writePointer(view, 0, takeString());
  view.setInt32(8, iface.version, true);
  view.setInt32(12, iface.requests.length, true);
  writePointer(view, 16, table + INTERFACE_SIZE);
  view.setInt32(24, iface.events.length, true);
  writePointer(view, 32, table + INTERFACE_SIZE + iface.requests.length * MESSAGE_SIZE);
  messages.forEach((message, index) => {
    const offset = INTERFACE_SIZE + index * MESSAGE_SIZE;
    writePointer(view, offset, takeString());
    writePointer(view, offset + 8, takeString());
    writePointer(view, offset + 16, takeTypes(message));
  });
  return table;
}
