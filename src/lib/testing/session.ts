import { UsageError } from "../base/errors";
import type { OutputSpec } from "../compositor/output-spec";
import type { Screen } from "../compositor/screens";
import { compileSelector } from "../desktop/selector";
import type { Image } from "../image/image";
import { type JsonMessage, toJson } from "../trace/formats/json";
import { Clipboard } from "./clipboard";
import { Clock } from "./clock";
import { untilIdle } from "./idle";
import { type IdleOptions, type ProgramOptions, type SessionOptions, toOutputSpec, type WaitOptions } from "./options";
import { changeOutputs, Output } from "./output";
import { shootDesktop } from "./pictures";
import type { Program } from "./program";
import { Stage } from "./stage";
import type { Truthy } from "./waiter";
import type { Window } from "./window";
import { compileFilter } from "./wiretap";

/**
 * Picks windows: a predicate, or as text a case-insensitive part of a title or app id, `title=TEXT`, `app_id=TEXT`
 * or `id=N`. TEXT is the whole value, or a `/regex/`.
 */
export type WindowSelector = string | ((window: Window) => boolean);

/** A compositor in this process, and the programs in it. Disposing of it leaves nothing behind. */
export class Session implements AsyncDisposable {
  readonly clipboard: Clipboard;
  /** @internal */
  readonly stage: Stage;
  readonly #clock: Clock | null;
  readonly #outputs = new WeakMap<Screen, Output>();

  /** @internal Use `launch` or `startSession`. */
  constructor(stage: Stage) {
    this.stage = stage;
    this.clipboard = new Clipboard(stage);
    this.#clock = Clock.of(stage);
  }

  /** The variables that lead a program to this session. */
  get env(): Readonly<Record<string, string | undefined>> {
    return this.stage.env;
  }

  /** Only a session with `clock: "manual"` has one. */
  get clock(): Clock {
    if (!this.#clock) throw new UsageError(`this session runs in real time; start it with clock: "manual"`);
    return this.#clock;
  }

  /** The windows that are open now, oldest first. */
  get windows(): Window[] {
    return [...this.stage.windows.values()];
  }

  /** The outputs, oldest first. */
  get outputs(): Output[] {
    const screens = this.stage.compositor.screens.heads();
    return screens.filter(({ enabled }) => enabled).map((screen) => this.#outputOf(screen));
  }

  /** Starts a further program in this session. */
  async launch(argv: readonly string[], options: ProgramOptions = {}): Promise<Program> {
    return this.stage.start(argv, options);
  }

  /** Resolves with the oldest window that matches, or with any, once it is mapped and drawn. */
  async window(selector?: WindowSelector, options?: WaitOptions): Promise<Window> {
    const { matches, awaited } = compile(selector);
    return await this.stage.waitFor(() => this.stage.windows.values().find(matches), awaited, options);
  }

  /** Resolves with the first truthy result of `probe`. A time-out quotes `description`, or else the probe. */
  waitFor<T>(probe: () => T, options: WaitOptions & { description?: string } = {}): Promise<Truthy<T>> {
    return this.stage.waitFor(probe, options.description ?? quote(probe), options);
  }

  /** Resolves once the picture of every output has stopped changing. */
  idle(options: IdleOptions = {}): Promise<void> {
    const awaited = "the programs to stop drawing";
    return this.stage.act(`wait for ${awaited}`, () => untilIdle(this.stage, awaited, options));
  }

  /** A picture of all outputs as they are now. */
  screenshot(): Promise<Image> {
    return this.stage.act(`screenshot of ${this}`, () => this.picture());
  }

  /** Plugs in an output, such as `"1280x720@2"`, and resolves once the programs have heard of it. */
  addOutput(output: string | OutputSpec): Promise<Output> {
    return changeOutputs(this.stage, `add the output ${JSON.stringify(output)}`, () =>
      this.#outputOf(this.stage.compositor.screens.add(toOutputSpec(output))),
    );
  }

  /** The programs' protocol messages so far that pass a filter of `wltk trace`, such as `xdg_toplevel.set_title`. */
  messages(filter = ""): JsonMessage[] {
    if (!this.stage.isClosed) this.stage.wiretap.catchUp();
    return this.stage.wiretap.messages.filter(compileFilter(filter)).map(toJson);
  }

  /** Resolves with the first message, past or to come, that passes a filter. */
  async message(filter: string, options?: WaitOptions): Promise<JsonMessage> {
    const { wiretap } = this.stage;
    const matches = compileFilter(filter);
    let found = wiretap.messages.find(matches);
    const unsubscribe = wiretap.on("message", (message) => {
      if (!found && matches(message)) found = message;
    });
    return toJson(await this.stage.waitFor(() => found, `the message ${filter}`, options).finally(unsubscribe));
  }

  /** Runs part of a test under a name on the timeline. Whatever it throws, such as a failed `expect`, is reported. */
  step<T>(name: string, work: () => T): Promise<Awaited<T>> {
    return this.stage.act(name, work, { reportsAnyError: true });
  }

  /** Writes the HTML report of the session so far, by default among its artifacts, and resolves with its path. */
  report(path?: string): Promise<string> {
    return this.stage.reporter.write(path);
  }

  /** Ends the programs, their descendants and the compositor. Safe to call twice. */
  close(): Promise<void> {
    return this.stage.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  toString(): string {
    return "the desktop";
  }

  /** @internal */
  picture(): Image {
    return shootDesktop(this.stage.compositor);
  }

  #outputOf(screen: Screen): Output {
    const output = this.#outputs.get(screen) ?? new Output(this.stage, screen);
    this.#outputs.set(screen, output);
    return output;
  }
}

/** Starts a session without a program. */
export async function startSession(options: SessionOptions = {}): Promise<Session> {
  return new Session(await Stage.open(options));
}

function compile(selector: WindowSelector | undefined): { matches(window: Window): boolean; awaited: string } {
  if (selector === undefined) return { matches: () => true, awaited: "a window" };
  if (typeof selector === "function")
    return { matches: selector, awaited: `a window that satisfies ${quote(selector)}` };
  const test = compileSelector(selector);
  return { matches: ({ info }) => test(info), awaited: `a window that matches "${selector}"` };
}

function quote(code: (...args: never) => unknown): string {
  return String(code).replace(/\s+/g, " ");
}
