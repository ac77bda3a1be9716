import { expect, test } from "bun:test";
import { pollReadable } from "../../src/lib/ffi/fd";
import { connectSocket } from "../../src/lib/ffi/socket";
import { cleanEnv, tempFolder, until } from "../support/run";
import { colorAt, openWindow, show, solidBuffer } from "./acts";
import { SPARE_OBJECTS } from "./usage";
import { WireClient } from "./wire-client";

/** The kernel ends the server beyond these. Of the memory, Bun reserves about half and never uses it. */
export const CAPS = ["--cpu=30", `--data=${4 * 2 ** 30}`, "--core=0"];

/** A compositor in a process of its own, under caps on memory and time, with one healthy client that has a window. */
class Arena {
  healthy;
  window;
  #folder = tempFolder();
  #offenders = [];
  #answer;
  #frames = 0;
  #server = Bun.spawn(["prlimit", ...CAPS, process.execPath, `${import.meta.dir}/arena-server.ts`, this.socket], {
    env: cleanEnv({ XDG_RUNTIME_DIR: this.#folder.path }),
    ipc: (usage) => this.#answer(usage),
  });

  get socket() {
    return this.#folder.file("arena");
  }

  async start() {
    await this.usage();
    const socket = connectSocket(this.socket);
    this.healthy = new WireClient(socket);
    this.healthy.use("wl_seat").getKeyboard();
    this.window = openWindow(this.healthy);
    this.expectHealth();
  }

  /** A client for the test to misuse. While it waits, the healthy one reads too. */
  connect() {
    const socket = connectSocket(this.socket);
    const client = new WireClient(socket, () => {
      this.healthy.read();
      pollReadable(socket.number, 200);
    });
    this.#offenders.push(client);
    return client;
  }

  /** The healthy client draws in a new colour, and is told to go on. Returns the colour. */
  draw() {
    const { surface } = this.window;
    const color = ++this.#frames;
    const [buffer, frame] = [solidBuffer(this.healthy, 100, 100, color), surface.frame()];
    show(surface, buffer);
    frame.take("done");
    buffer.destroy();
    return color;
  }

  expectHealth() {
    const color = this.draw();
    expect(colorAt(this.healthy, 5, 5)).toBe(color);
    this.healthy.roundtrip();
  }

  usage() {
    const died = this.#server.exited.then(() => {
      throw new Error(`the compositor died: ${this.#server.signalCode ?? this.#server.exitCode}`);
    });
    const answered = new Promise((resolve) => {
      this.#answer = resolve;
    });
    this.#server.send("usage");
    return Promise.race([answered, died]);
  }

  /** Hangs up on the offenders, and returns the usage once they are gone. */
  async clear() {
    for (const client of this.#offenders.splice(0)) client[Symbol.dispose]();
    this.healthy.roundtrip();
    return until(async () => {
      this.healthy.read();
      const usage = await this.usage();
      return usage.clients === 1 && usage;
    }, "the offenders to be gone");
  }

  async [Symbol.asyncDispose]() {
    for (const client of [...this.#offenders, this.healthy]) client?.[Symbol.dispose]();
    this.#server.kill("SIGKILL");
    await this.#server.exited;
    this.#folder[Symbol.dispose]();
  }
}

/** A test that after `misbehave(offender, arena)` the healthy client still draws, and the server holds what it held. */
export function survives(name, misbehave) {
  test(name, async () => {
    await using arena = new Arena();
    await arena.start();
    const before = await arena.usage();
    await misbehave(arena.connect(), arena);
    arena.draw();
    await arena.clear();
    arena.expectHealth();
    const { objects, ...after } = await arena.usage();
    expect(after).toMatchObject({ faults: [], fds: before.fds, sharedMappings: before.sharedMappings });
    expect(objects).toBeLessThan(before.objects + SPARE_OBJECTS);
  });
}

/** As `survives`, for a client that must be disconnected with this error. */
export function refuses(name, error, misbehave) {
  survives(name, async (client, arena) => {
    await misbehave(client, arena);
    expect(client.verdict()).toMatch(error);
  });
}

export function repeat(count, act) {
  return Array.from({ length: count }, (_, index) => act(index));
}
