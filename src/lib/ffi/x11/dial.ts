import type { Fd } from "../fd";
import { cString } from "../libc";
import type { Pointer } from "../library";
import { xcb } from "../xcb";

/** What `xcb_connect` gave, which may be a connection that has failed. */
export interface Dialled {
  readonly name: string;
  readonly pointer: Pointer;
  readonly screen: number;
}

/** Blocks until the server answers, however long that takes. */
export function dial(name: string): Dialled {
  const screen = new Int32Array(1);
  const pointer = xcb.xcb_connect(cString(name), screen) as Pointer;
  return { name, pointer, screen: screen[0] as number };
}

/** Takes a connected socket. */
export function dialSocket(socket: Fd): Dialled {
  return { name: "", pointer: xcb.xcb_connect_to_fd(socket.take(), null) as Pointer, screen: 0 };
}

/** `dial`, for a worker. It is text, since the single executable has no file to start one from. */
const WORKER = `
  import { dlopen } from "bun:ffi";
  const { symbols } = dlopen("libxcb.so.1", { xcb_connect: { args: ["ptr", "ptr"], returns: "ptr" } });
  addEventListener("message", ({ data: name }) => {
    const screen = new Int32Array(1);
    const pointer = symbols.xcb_connect(Buffer.from(name + "\\0"), screen);
    postMessage({ name, pointer, screen: screen[0] });
  }, { once: true });`;

/** Dials on a thread of its own, so that the caller can give up. A connection made after `signal` is closed. */
export function dialAside(name: string, signal: AbortSignal): Promise<Dialled> {
  // A missing library fails here, with its own error.
  const disconnect = xcb.xcb_disconnect;
  // A project that has the DOM's types sees the DOM's Worker in place of Bun's.
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(WORKER)}`) as Worker & { unref(): void };
  signal.addEventListener("abort", () => worker.unref());
  worker.postMessage(name);
  return new Promise<Dialled>((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<Dialled>) => (signal.aborted ? disconnect(data.pointer) : resolve(data));
    worker.onerror = ({ message }) => reject(new Error(message));
  });
}
