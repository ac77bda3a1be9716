import { Finder, searchOf } from "../accessibility/locator";
import { Search } from "../accessibility/search";
import { UsageError } from "../base/errors";
import type { OutputSpec } from "../compositor/output-spec";
import type { Screen } from "../compositor/screens";
import type { Truthy } from "../desktop/driver";
import type { WindowInfo } from "../desktop/parts";
import { captureScreen } from "../desktop/screenshot";
import { compileSelector, type WindowTest } from "../desktop/selector";
import { ClockStepper } from "../drivers/embedded/index";
import type { Image } from "../image/image";
import { type JsonMessage, toJson } from "../trace/formats/json";
import { checkOptions, checkString, wrongArgument } from "./arguments";
import { Clipboard } from "./clipboard";
import { Clock } from "./clock";
import { type Internals, internals } from "./internals";
import { retry } from "./locator-retry";
import {
  type IdleOptions,
  type PictureOptions,
  type ProgramOptions,
  type SessionOptions,
  toOutputSpec,
  type WaitOptions,
} from "./options";
import { changeOutputs, Output } from "./output";
import type { Program } from "./program";
import { Stage } from "./stage";
import { type Window, windowOf } from "./window";
import { compileFilter } from "./wiretap";
import { activeWorkspace, switchWorkspace } from "./workspaces";

/**
 * Picks windows: a predicate, or as text a case-insensitive part of a title or app id, `title=TEXT`, `app_id=TEXT`,
 * `id=N`, `pid=N`, `active=true`, or for a layer surface `namespace=TEXT`. TEXT is the whole value, or a `/regex/`.
 */
export type WindowSelector = string | ((window: Window) => boolean);

/** A compositor in this process, and the programs in it. Disposing of it leaves nothing behind. */
export class Session extends Finder implements AsyncDisposable {
  readonly clipboard: Clipboard;
  readonly #stage: Stage;
  readonly #clock: Clock | null;
  readonly #outputs = new WeakMap<Screen, Output>();

  /** Use `launch` or `startSession`. */
  constructor(stage: Stage) {
    super();
    this.#stage = stage;
    this.clipboard = new Clipboard(stage);
    const stepper = ClockStepper.of(stage.compositor);
    this.#clock = stepper && new Clock(stage, stepper);
  }

  get [internals](): Internals {
    return { stage: this.#stage, id: null, picture: () => captureScreen(this.#stage.desktop) };
  }

  get [searchOf](): Search {
    return new Search(this.#stage.locators, null, []);
  }

  /** The variables that lead a program to this session. */
  get env(): Readonly<Record<string, string | undefined>> {
    return this.#stage.env;
  }

  /** Only a session with `clock: "manual"` has one. */
  get clock(): Clock {
    if (!this.#clock) throw new UsageError(`this session runs in real time; start it with clock: "manual"`);
    return this.#clock;
  }

  /** The windows that are open now, oldest first. */
  get windows(): Window[] {
    return this.#ofKind("window");
  }

  /** The number of the workspace that is shown, from 1. */
  get workspace(): number {
    return activeWorkspace(this.#stage);
  }

  /** How often programs have rung the bell, for a window or for none. */
  get bells(): number {
    return this.#stage.compositor.windows.bells;
  }

  /** The layer surfaces that are shown now, such as bars and launchers, oldest first. */
  get layers(): Window[] {
    return this.#ofKind("layer");
  }

  /** The outputs, oldest first. */
  get outputs(): Output[] {
    const screens = this.#stage.compositor.screens.heads();
    return screens.filter(({ enabled }) => enabled).map((screen) => this.#outputOf(screen));
  }

  /** Shows another workspace, which is made if need be, and resolves once the programs have heard. */
  switchWorkspace(number: number): Promise<void> {
    return switchWorkspace(this.#stage, number);
  }

  /** Starts a further program in this session. */
  async launch(argv: readonly string[], options: ProgramOptions = {}): Promise<Program> {
    checkOptions("launch", options, ["env", "cwd"]);
    return this.#stage.start(argv, options);
  }

  /**
   * Resolves with the oldest window that matches, once it is mapped and drawn. Without a selector any will do, and so
   * will a layer surface if every program shows one.
   */
  async window(selector?: WindowSelector, options: WaitOptions = {}): Promise<Window> {
    checkOptions("window", options, ["timeout"]);
    const stage = this.#stage;
    const { test, awaited } = compile(stage, selector);
    const find = (): Window | undefined => {
      const [found] = stage.windows.matching(test);
      return found && windowOf(stage, found.id);
    };
    return await stage.waitFor(find, awaited, options);
  }

  /** Resolves with the first truthy result of `probe`. A time-out quotes `description`, or else the probe. */
  async waitFor<T>(probe: () => T, options: WaitOptions & { description?: string } = {}): Promise<Truthy<T>> {
    if (typeof probe !== "function") throw wrongArgument("waitFor takes a function", probe);
    checkOptions("waitFor", options, ["timeout", "description"]);
    return await this.#stage.waitFor(probe, options.description ?? quote(probe), options);
  }

  /** Runs a block again and again until it throws nothing, and resolves with its result. A time-out quotes its last failure. */
  async retry<T>(block: () => T, options: WaitOptions = {}): Promise<Awaited<T>> {
    checkOptions("retry", options, ["timeout"]);
    return await retry(this.#stage, block, options);
  }

  /** Resolves once the picture of every output has stopped changing. */
  idle(options?: IdleOptions): Promise<void> {
    const awaited = "the programs to stop drawing";
    return this.#stage.act(`wait for ${awaited}`, () => this.#stage.idle(awaited, options));
  }

  /** Acts as if the user had been away for this many more milliseconds, and resolves once the programs have heard. */
  userAway(milliseconds: number): Promise<void> {
    const stage = this.#stage;
    return stage.act(`the user is away for ${milliseconds} ms`, async () => {
      if (!(Number.isFinite(milliseconds) && milliseconds >= 0))
        throw new UsageError(`the user is away for a number of milliseconds, not ${Bun.inspect(milliseconds)}`);
      // A program may have asked to hear of it only just now.
      stage.wiretap.catchUp();
      stage.compositor.extensions.idleTimer().skip(milliseconds);
      await stage.during(stage.embedded.delivered(), "the programs to hear that the user is away");
    });
  }

  /** A picture of all outputs as they are now. */
  screenshot(options?: PictureOptions): Promise<Image> {
    return this.#stage.screenshot(`${this}`, this[internals].picture, options);
  }

  /** Plugs in an output, such as `"1280x720@2"`, and resolves once the programs have heard of it. */
  addOutput(output: string | OutputSpec): Promise<Output> {
    return changeOutputs(this.#stage, `add the output ${JSON.stringify(output)}`, () =>
      this.#outputOf(this.#stage.compositor.screens.add(toOutputSpec(output))),
    );
  }

  /** The programs' protocol messages so far that pass a filter of `wltk trace`, such as `xdg_toplevel.set_title`. */
  messages(filter = ""): JsonMessage[] {
    if (!this.#stage.isClosed) this.#stage.wiretap.catchUp();
    return this.#stage.wiretap.messages.filter(compileFilter(checkString(filter, "a filter"))).map(toJson);
  }

  /** Resolves with the first message, past or to come, that passes a filter. */
  async message(filter: string, options: WaitOptions = {}): Promise<JsonMessage> {
    checkOptions("message", options, ["timeout"]);
    const { wiretap } = this.#stage;
    const matches = compileFilter(checkString(filter, "a filter"));
    let found = wiretap.messages.find(matches);
    const unsubscribe = wiretap.on("message", (message) => {
      if (!found && matches(message)) found = message;
    });
    return toJson(await this.#stage.waitFor(() => found, `the message ${filter}`, options).finally(unsubscribe));
  }

  /** Runs part of a test under a name on the timeline. Whatever it throws, such as a failed `expect`, is reported. */
  async step<T>(name: string, work: () => T): Promise<Awaited<T>> {
    if (typeof work !== "function") throw wrongArgument("step takes a name and a function", work);
    return await this.#stage.act(name, work, { reportsAnyError: true });
  }

  /** Writes the HTML report of the session so far, by default among its artifacts, and resolves with its path. */
  report(path?: string): Promise<string> {
    return this.#stage.reporter.write(path);
  }

  /** Ends the programs, their descendants and the compositor. Safe to call twice. */
  close(): Promise<void> {
    return this.#stage.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  override toString(): string {
    return "the desktop";
  }

  #ofKind(wanted: WindowInfo["kind"]): Window[] {
    return this.#stage.windows.all.filter(({ kind }) => kind === wanted).map(({ id }) => windowOf(this.#stage, id));
  }

  #outputOf(screen: Screen): Output {
    const output = this.#outputs.get(screen) ?? new Output(this.#stage, screen);
    this.#outputs.set(screen, output);
    return output;
  }
}

/** Starts a session without a program. */
export async function startSession(options: SessionOptions = {}): Promise<Session> {
  return new Session(await Stage.open(options));
}

function compile(stage: Stage, selector: WindowSelector | undefined): { test: WindowTest; awaited: string } {
  if (selector === undefined)
    return {
      test: ({ kind }) => kind === "window" || (kind === "layer" && showsOnlyLayers(stage)),
      awaited: "a window",
    };
  if (typeof selector === "function") {
    const test: WindowTest = ({ id, kind }) => kind === "window" && selector(windowOf(stage, id));
    return { test, awaited: `a window that satisfies ${quote(selector)}` };
  }
  if (typeof selector !== "string")
    throw wrongArgument('a window is picked by a text such as "foot" or "title=foot", or by a function', selector);
  const matches = compileSelector(selector);
  // A menu is found through its window. One that has none, such as dmenu, stands in for it.
  const test: WindowTest = (info) => (info.kind !== "popup" || info.parent === null) && matches(info);
  return { test, awaited: `a window that matches "${selector}"` };
}

/** Whether no program is left that may yet show a window, as one that was started beside a bar would. */
function showsOnlyLayers({ windows, programs, wiretap }: Stage): boolean {
  const pids = new Set(windows.all.filter(({ kind }) => kind === "layer").map(({ pid }) => pid));
  const running = programs.filter(({ gone }) => !gone);
  return pids.size >= running.length && [...wiretap.clients].every(({ credentials }) => pids.has(credentials.pid));
}

function quote(code: (...args: never) => unknown): string {
  return String(code).replace(/\s+/g, " ");
}
