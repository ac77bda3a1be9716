import { type Interface, type Message, wireArguments, wireSignature } from "../protocol/interface";
import { allocate, cString, viewAt, writePointer } from "./libc";
import type { Pointer } from "./library";

// struct wl_interface { char *name; int version, method_count; wl_message *methods; int event_count; wl_message *events; }
const INTERFACE_SIZE = 40;
// struct wl_message { char *name, *signature; wl_interface **types; }
const MESSAGE_SIZE = 24;

const headers = new Map<Interface, Pointer>();
const complete = new Map<Interface, Pointer>();

/** The `struct wl_interface` for libwayland. It is never freed, since any object may still point to it. */
export function nativeInterface(iface: Interface): Pointer {
  return complete.get(iface) ?? addMessages(iface, nativeInterfaceHeader(iface));
}

/** The same, so far with only the name and version: all that is needed until an object of it exists. */
export function nativeInterfaceHeader(iface: Interface): Pointer {
  const known = headers.get(iface);
  if (known) return known;
  const size = INTERFACE_SIZE + Buffer.byteLength(iface.name) + 1;
  const header = allocate(size);
  const view = viewAt(header, size);
  Buffer.from(view.buffer).write(iface.name, INTERFACE_SIZE);
  writePointer(view, 0, header + INTERFACE_SIZE);
  view.setInt32(8, iface.version, true);
  headers.set(iface, header);
  return header;
}

function addMessages(iface: Interface, header: Pointer): Pointer {
  // Entered first, because interfaces refer to each other.
  complete.set(iface, header);
  const messages = [...iface.requests, ...iface.events];
  const strings = cString(messages.flatMap((message) => [message.name, wireSignature(message)]).join("\0"));
  const typesStart = messages.length * MESSAGE_SIZE;
  const stringsStart = typesStart + 8 * messages.reduce((sum, message) => sum + wireArguments(message).length, 0);
  const table = allocate(stringsStart + strings.length);
  const view = viewAt(table, stringsStart + strings.length);
  new Uint8Array(view.buffer).set(strings, stringsStart);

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
      // libwayland goes by the name alone, except where it makes the object itself, for an event.
      const isMade = argument.type === "new_id" && iface.events.includes(message);
      writePointer(view, nextType, type && (isMade ? nativeInterface : nativeInterfaceHeader)(type));
      nextType += 8;
    }
    return address;
  };

  const head = viewAt(header, INTERFACE_SIZE);
  head.setInt32(12, iface.requests.length, true);
  writePointer(head, 16, table);
  head.setInt32(24, iface.events.length, true);
  writePointer(head, 32, table + iface.requests.length * MESSAGE_SIZE);
  messages.forEach((message, index) => {
    const offset = index * MESSAGE_SIZE;
    writePointer(view, offset, takeString());
    writePointer(view, offset + 8, takeString());
    writePointer(view, offset + 16, takeTypes(message));
  });
  return header;
}
