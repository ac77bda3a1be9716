import { UsageError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import { duplicate, type Fd } from "../ffi/fd";
import { peerPid } from "../ffi/messages";
import { createSocketPair, unreadByPeer } from "../ffi/socket";
import type { Environment } from "../process/display-address";
import { Listener } from "../process/listener";
import type { Client, Display } from "../server/index";
import { Catalog } from "../trace/catalog";
import { Filter, type MessageFilter, unknownInterface } from "../trace/filter";
import type { TraceMessage } from "../trace/message";
import { Tracer } from "../trace/tracer";

/** At least this many of the latest messages are kept, and at most twice as many. */
const KEPT_MESSAGES = 100_000;

const catalog = new Catalog();

/** The socket that a session's programs connect to. It leads through a tracer, whose messages are kept. */
export class Wiretap extends Destroyable<{ message: [message: TraceMessage] }> {
  /** What leads a program here. The runtime folder is this session's alone. */
  readonly env: Environment;
  /** Oldest first. */
  readonly messages: TraceMessage[] = [];
  /** The programs' connections that are open. */
  readonly clients = new Set<Client>();
  /** When the first message came, by `performance.now`. A message's own time counts from there. */
  start = 0;
  readonly listener: Listener;
  readonly #tracer = new Tracer({ message: (message) => this.#keep(message) }, { catalog }).destroyWith(this);

  constructor(
    readonly display: Display,
    hidden: readonly string[],
    runtimeFolder: string,
  ) {
    super();
    const unknown = hidden.find((name) => !catalog.interface(name).spec);
    if (unknown !== undefined) throw new UsageError(`cannot hide a global: ${unknownInterface(unknown, catalog)}`);
    this.listener = new Listener({
      socket: `${runtimeFolder}/wltk-1`,
      env: { XDG_RUNTIME_DIR: runtimeFolder },
    }).destroyWith(this);
    this.listener.on("connection", (socket) => this.#connect(socket));
    this.env = this.listener.env;
    // The session's own connection needs its globals, whatever is hidden.
    display.addGlobalFilter((client, global) => !this.clients.has(client) || !hidden.includes(global.interface.name));
  }

  /** Has the compositor serve all that programs have sent so far, without waiting for the event loop. */
  catchUp(): void {
    this.listener.acceptWaiting();
    void this.#tracer.drain();
    this.display.dispatch();
  }

  #connect(socket: Fd): void {
    // The tracer closes its descriptor when it sees fit, so the client keeps one of its own to look at.
    const lookout = duplicate(socket.number);
    const [tracerEnd, compositorEnd] = createSocketPair();
    this.#tracer.attach(socket, tracerEnd);
    const client = this.display.addClient(compositorEnd, {
      pid: peerPid(lookout.number),
      isBehind: () => unreadByPeer(lookout.number) > 0,
    });
    this.clients.add(client);
    client.onDestroy(() => {
      this.clients.delete(client);
      lookout.close();
    });
  }

  #keep(message: TraceMessage): void {
    this.start ||= performance.now();
    if (this.messages.push(message) === 2 * KEPT_MESSAGES) this.messages.splice(0, KEPT_MESSAGES);
    this.emit("message", message);
  }
}

/** Reads a filter of `wltk trace`. A misspelt one is an error, or else a test that expects no match would pass. */
export function compileFilter(text: string): MessageFilter {
  const filter = new Filter(text);
  const [complaint] = filter.warnings(catalog);
  if (complaint) throw new UsageError(complaint);
  return filter.matches;
}
