import { toJson } from "../../src/lib/trace/formats/json";
import { LogReader } from "../../src/lib/trace/log/reader";

/** Feeds a log to an observer, and returns the reader's summary. */
export function feed(observer, log, catalog = undefined) {
  const reader = new LogReader(observer, catalog);
  reader.push(Buffer.from(log));
  return reader.end();
}

export function messagesIn(log, catalog = undefined) {
  const messages = [];
  feed({ message: (message) => messages.push(message) }, log, catalog);
  return messages;
}

export function recordsIn(log, catalog = undefined) {
  return messagesIn(log, catalog).map(toJson);
}

/** Gives each line a time, one millisecond after the last unless it begins with its own, as in `20 -> ...`. */
export function timed(lines) {
  let time = -1;
  const stamp = (line) => {
    const [, given, rest] = /^\s*(\d+ )?(.*)$/.exec(line);
    time = given ? Number(given) : time + 1;
    return `[${time}.000] ${rest}\n`;
  };
  return lines.trim().split("\n").map(stamp).join("");
}

/** What a writer makes of some messages. */
export function written(makeWriter, messages, options = {}) {
  let text = "";
  const writer = makeWriter({ write: (more) => (text += more), matches: () => true, color: false, ...options });
  for (const message of messages) writer.message(message);
  writer.end?.();
  return text;
}

/** A client up to the point where its window has been sent a configure. */
export const WINDOW = `
  -> wl_display#1.get_registry(new id wl_registry#2)
  -> wl_registry#2.bind(1, "wl_compositor", 4, new id [unknown]#3)
  -> wl_registry#2.bind(2, "wl_shm", 1, new id [unknown]#4)
  -> wl_registry#2.bind(3, "xdg_wm_base", 2, new id [unknown]#5)
  -> wl_compositor#3.create_surface(new id wl_surface#6)
  -> xdg_wm_base#5.get_xdg_surface(new id xdg_surface#7, wl_surface#6)
  -> xdg_surface#7.get_toplevel(new id xdg_toplevel#8)
  -> wl_shm#4.create_pool(new id wl_shm_pool#9, fd 5, 40000)
  -> wl_shm_pool#9.create_buffer(new id wl_buffer#10, 0, 100, 100, 400, 1)
  -> wl_surface#6.commit()
  xdg_surface#7.configure(77)`;
