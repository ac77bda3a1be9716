// On Wayland a selection lasts only as long as the program that offers it, so a process stays behind to do that.

import { messageOf, WltkError } from "../../base/errors";
import { helperCommand } from "../../base/installation";
import { connect } from "../../client/connection";
import { Clipboard, noSuchSelection } from "../../desktop/clipboard";
import { createDesktop } from "../../desktop/desktop";
import type { Desktop } from "../../desktop/driver";
import type { Contents, Selection } from "../../desktop/parts";
import { openToolSocket } from "../../process/tool-socket";
import { WaylandDriver } from "./index";

const READY = "ready";

export interface Keeping {
  selection: Selection;
  contents: Contents;
  /** WAYLAND_DISPLAY by default. */
  display: string | undefined;
}

/**
 * Starts a process that offers the contents until they are replaced or the compositor ends, and resolves once it does.
 * A desktop that can keep them by itself is left to do so.
 */
export async function keepSelection(desktop: Desktop, { selection, contents, display }: Keeping): Promise<void> {
  const part = await desktop.part("clipboard");
  if (!part.selections.includes(selection)) throw noSuchSelection(selection);
  if (part.keep) return await desktop.wait(part.keep(contents), "the desktop to take the clipboard over");
  // The texts are all one buffer, which is passed once.
  const buffers = [...new Set(contents.values())];
  const entries = buffers.map((bytes) => [
    [...contents.keys()].filter((type) => contents.get(type) === bytes),
    bytes.toBase64(),
  ]);
  const keeper = Bun.spawn(helperCommand("clipboard", selection, ...(display === undefined ? [] : [display])), {
    stdio: [Buffer.from(JSON.stringify(entries)), "pipe", "ignore"],
    env: { ...process.env, WAYLAND_SOCKET: undefined },
    detached: true,
  });
  keeper.unref();
  try {
    const { value } = await desktop.wait(keeper.stdout.getReader().read(), "the keeper of the clipboard to start");
    const answer = new TextDecoder().decode(value);
    if (answer === READY) return;
    throw new WltkError("clipboard", `cannot keep the ${selection} filled: ${answer || "its keeper has ended"}`);
  } catch (error) {
    keeper.kill();
    throw error;
  }
}

/** The keeper's own side. It answers on standard output. */
export async function runHelper([selection, display]: string[]): Promise<void> {
  try {
    const entries: [types: string[], base64: string][] = await Bun.stdin.json();
    const contents = new Map<string, Uint8Array>();
    for (const [types, base64] of entries) {
      const bytes = Uint8Array.fromBase64(base64);
      for (const type of types) contents.set(type, bytes);
    }
    const socket = openToolSocket(display);
    using desktop = createDesktop([new WaylandDriver(await connect(socket ? { fd: socket.take() } : { display }))]);
    // It must not keep a disk from being unmounted.
    process.chdir("/");
    const offer = await (await Clipboard.open(desktop)).write(contents, selection as Selection);
    let reading = 0;
    offer.on("readBegin", () => reading++);
    offer.on("readEnd", () => {
      reading--;
      desktop.wake();
    });
    offer.onDestroy(() => desktop.wake());
    await Bun.stdout.write(READY);
    await desktop.until(() => offer.destroyed && reading <= 0, "another selection", { timeout: Infinity });
  } catch (error) {
    await Bun.stdout.write(messageOf(error)).catch(() => {});
  }
}
