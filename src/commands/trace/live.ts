import { withAdvice } from "../../cli/connection-advice";
import { ClosedPipe, print, warn } from "../../cli/output";
import { supervise, untilSignal } from "../../cli/supervise";
import { messageOf, WltkError } from "../../lib/base/errors";
import type { Fd } from "../../lib/ffi/fd";
import { Isolation, type IsolationOptions } from "../../lib/host/isolation";
import { ownInheritance } from "../../lib/process/inheritance";
import { Listener } from "../../lib/process/listener";
import { startProgram } from "../../lib/process/program";
import { Tracer, type TracerOptions } from "../../lib/trace/tracer";
import { Upstream } from "../../lib/trace/upstream";
import { startForwarder } from "../../lib/trace/wire/forwarder";
import type { Presenter } from "./presenter";

/** How long a compositor has to take the last requests of a program that has ended. */
const LAST_WORDS_MILLISECONDS = 1000;
const FIRST_SIGNAL_STATUS = 128;

export interface LiveOptions extends TracerOptions, IsolationOptions {
  program: string[] | undefined;
  display: string | undefined;
  socket: string | undefined;
  timeout: number | undefined;
}

/** A compositor, be it the user's or the built-in one. */
interface Server extends Disposable {
  connect(): Fd;
}

/** Traces a program, or whoever connects, and returns the status to exit with. */
export async function traceLive(presenter: Presenter, options: LiveOptions): Promise<number> {
  // Before listening, or the proxy could take over a dead compositor's socket and then connect to itself.
  using compositor = await findCompositor(options.display);
  using listener = new Listener({ socket: options.socket });
  using tracer = new Tracer(presenter, options);
  tracer.on("fault", (description) => presenter.warn(description));
  tracer.on("dropped", (connection) => presenter.warn(`the compositor has closed ${connection}`));
  listener.on("connection", (accepted) => {
    using client = accepted;
    try {
      tracer.attach(client, compositor.connect());
    } catch (error) {
      presenter.warn(`a client was turned away: ${messageOf(error)}`);
    }
  });
  const session = { compositor, listener, tracer, presenter };
  const { program, timeout } = options;
  const outcome = await (program ? runProgram(program, session, options) : listen(session, timeout));
  await tracer.drain();
  tracer.destroy();
  presenter.end(tracer.time);
  if (outcome instanceof Error) throw outcome;
  return outcome;
}

interface Session {
  compositor: Server;
  listener: Listener;
  tracer: Tracer;
  presenter: Presenter;
}

async function findCompositor(display: string | undefined): Promise<Server> {
  try {
    return new Upstream(display);
  } catch (error) {
    const isAbsent = error instanceof WltkError && error.code === "no-compositor";
    if (display !== undefined) throw withAdvice(error, false);
    if (!isAbsent || process.env.WAYLAND_SOCKET) throw error;
    if (process.env.WAYLAND_DISPLAY) warn(`${error.message}; using the built-in one`);
  }
  const { Compositor } = await import("../../lib/compositor/compositor");
  const builtin = new Compositor();
  return { connect: () => builtin.display.connect(), [Symbol.dispose]: () => builtin.destroy() };
}

async function runProgram(argv: string[], session: Session, options: LiveOptions): Promise<number> {
  const { compositor, listener, tracer, presenter } = session;
  const onDesktop = compositor instanceof Upstream;
  const { timeout, tempHome, dbus = onDesktop ? "inherit" : undefined } = options;
  await using isolation: Isolation = new Isolation({ dbus, tempHome }, { env: () => env, warn });
  const env = isolation.envFor(listener);
  const program = startProgram(argv, { env, keepDesktop: onDesktop, inheritance: ownInheritance() });
  let hasConnected = false;
  listener.once("connection", () => (hasConnected = true));
  let endedByItself = false;
  let hasEnded = false;
  program.exited.then((status) => ([hasEnded, endedByItself] = [true, status < FIRST_SIGNAL_STATUS]));
  presenter.failed.then((error) => {
    if (error instanceof ClosedPipe) void program.stop();
    else if (!hasEnded) warn(`${messageOf(error)}; the program runs on`);
  });
  return await supervise(program, {
    timeout,
    async beforeStop() {
      listener.acceptWaiting();
      if (!hasConnected) presenter.warn(`${argv[0]} made no Wayland connection, so there was nothing to trace`);
      await tracer.drain(LAST_WORDS_MILLISECONDS);
      if (!onDesktop || !endedByItself) return;
      // What it has left running, as wl-copy does, would live on without the proxy, and so it must with it.
      program.release();
      const open = tracer.detach();
      if (open.length === 0) return;
      startForwarder(open);
      presenter.warn(`${argv[0]} has ended; ${open.length} of its connections will go on untraced`);
    },
  });
}

async function listen({ compositor, listener, presenter }: Session, timeout?: number): Promise<number | Error> {
  const ended = untilSignal({ timeout });
  const lost = new Promise<Error>((resolve) => {
    if (!(compositor instanceof Upstream)) return;
    compositor.on("lost", (error) => resolve(new Error(`the compositor has gone: ${messageOf(error)}`)));
    compositor.watch();
  });
  print(`WAYLAND_DISPLAY=${listener.name}`);
  return Promise.race([ended, lost, presenter.failed.then(() => 1)]);
}
