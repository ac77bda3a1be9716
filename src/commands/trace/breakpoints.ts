// trace --break: stops the program at a message, and asks the user what to do.

import { writeAll } from "../../cli/output";
import { ENDING_SIGNALS } from "../../cli/supervise";
import { messageOf } from "../../lib/base/errors";
import { escapeControls } from "../../lib/base/text";
import type { MessageFilter } from "../../lib/trace/filter";
import { formatMessage } from "../../lib/trace/formats/text";
import type { Peer, TraceMessage } from "../../lib/trace/message";
import { Gate } from "../../lib/trace/wire/gate";
import { Prompt } from "./prompt";

const CHOICES = "[s]tep, [c]ontinue, [d]ebug, [r]un to the end? ";

export interface BreakOptions {
  /** The messages to stop at. */
  stopsAt: MessageFilter;
  /** The messages that a step stops at too. */
  stepsTo: MessageFilter;
}

/** Holds a matching message back at its gate, and keeps that message's program stopped meanwhile. */
export class Breakpoints implements Disposable {
  readonly gate = new Gate();
  readonly #options: BreakOptions;
  readonly #prompt = new Prompt();
  /** The processes that it has stopped. One stays so while the steps go through what it has sent already. */
  readonly #stopped = new Set<number>();
  #mode: "continue" | "step" | "debug" = "continue";

  constructor(options: BreakOptions) {
    this.#options = options;
    this.#prompt.destroyWith(this.gate);
    this.gate.onDestroy(() => this.#continuePrograms());
  }

  /** Returns whether it has stopped at this message. Once the caller has returned, the user gets to see `shown`. */
  check(message: TraceMessage, shown: TraceMessage): boolean {
    const { stopsAt, stepsTo } = this.#options;
    if (this.gate.destroyed || this.#mode === "debug") return false;
    if (!stopsAt(message) && !(this.#mode === "step" && stepsTo(message))) return false;
    const { peer } = message.connection;
    const isStopped = peer !== null && signal(peer.pid, "SIGSTOP");
    if (isStopped) this.#stopped.add(peer.pid);
    this.gate.close();
    queueMicrotask(() => void this.#interact(shown, isStopped ? peer : null));
    return true;
  }

  [Symbol.dispose](): void {
    this.gate.destroy();
  }

  async #interact(message: TraceMessage, peer: Peer | null): Promise<void> {
    say(`break: ${formatMessage(message).trimStart()}\n${describeStop(message, peer)}`);
    for (;;) {
      const answer = (await this.#ask())?.trim().toLowerCase();
      if (this.gate.destroyed) return;
      if (answer === undefined) say("there is no more input, so it runs to the end");
      if (answer === undefined || isShortFor(answer, "run")) return this.gate.destroy();
      if (answer === "" || isShortFor(answer, "step")) return this.#resume("step");
      if (isShortFor(answer, "continue")) return this.#resume("continue");
      if (!isShortFor(answer, "debug")) say(`"${escapeControls(answer)}" is none of the choices`);
      else if (!peer) say("there is no process to attach to");
      else if (await this.#debug(peer)) return this.#resume("continue");
    }
  }

  async #ask(): Promise<string | undefined> {
    using signals = new DisposableStack();
    // A stopped program could not act on the signal that is to end it.
    const giveUp = (): void => this.gate.destroy();
    for (const name of ENDING_SIGNALS) {
      process.on(name, giveUp);
      signals.defer(() => void process.off(name, giveUp));
    }
    return await this.#prompt.ask(CHOICES);
  }

  #resume(mode: "continue" | "step"): void {
    this.#mode = mode;
    this.gate.open();
    if (!this.gate.isClosed) this.#continuePrograms();
  }

  /** Messages flow while the debugger runs, or the program would hang in it. Resolves with whether it did start. */
  async #debug({ pid }: Peer): Promise<boolean> {
    const argv = [...(process.env.WLTK_DEBUGGER?.trim() || "gdb -q -p").split(/\s+/), String(pid)];
    let exited: Promise<number>;
    try {
      ({ exited } = Bun.spawn(argv, { stdio: [this.#prompt.fd, 2, 2] }));
    } catch (error) {
      say(
        `cannot run ${argv[0]}: ${messageOf(error)}; install gdb, set WLTK_DEBUGGER, or attach to pid ${pid} yourself`,
      );
      return false;
    }
    this.#mode = "debug";
    this.gate.open();
    await exited;
    return true;
  }

  #continuePrograms(): void {
    for (const pid of this.#stopped) signal(pid, "SIGCONT");
    this.#stopped.clear();
  }
}

/** Says how near to the message the program is, which differs much between a request and an event. */
function describeStop({ type }: TraceMessage, peer: Peer | null): string {
  const who = peer ? `${escapeControls(peer.program)} (pid ${peer.pid}) is stopped` : "its program cannot be stopped";
  return type.direction === "event"
    ? `${who}, and has not received this event`
    : `${who}, past the call that sent this request and past the flush after it; the compositor has not received it`;
}

function isShortFor(answer: string, choice: string): boolean {
  return answer !== "" && choice.startsWith(answer);
}

/** Returns false if the process has gone, or is another user's. */
function signal(pid: number, name: NodeJS.Signals): boolean {
  try {
    return process.kill(pid, name);
  } catch {
    return false;
  }
}

/** Part of the dialogue, which --quiet does not silence. */
function say(text: string): void {
  writeAll(2, `${text}\n`);
}
