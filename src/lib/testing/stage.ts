import { AsyncLocalStorage } from "node:async_hooks";
import { WltkError } from "../base/errors";
import type { Point } from "../base/geometry";
import { connect } from "../client/connection";
import type { Compositor } from "../compositor/compositor";
import { DEFAULT_TIMEOUT, Desktop } from "../desktop/desktop";
import { Host } from "../host/host";
import { noteCallSite } from "./call-site";
import { Devices } from "./devices";
import {
  checkDuration,
  checkOptionNames,
  hostOptionsOf,
  type ProgramOptions,
  type SessionOptions,
  type WaitOptions,
} from "./options";
import { Child } from "./program";
import { Reporter } from "./report/reporter";
import { Timeline } from "./report/timeline";
import { type Truthy, Waiter } from "./waiter";
import { followWindows } from "./window";
import { Wiretap } from "./wiretap";

interface ActOptions {
  /** Where on the desktop the step points. */
  at?: Point;
  /** Whether an error that is not wltk's, such as a failed `expect`, counts as the session's failure. */
  reportsAnyError?: boolean;
}

/** Set within the probe of a wait, whose many attempts are no steps of their own. */
const isProbing = new AsyncLocalStorage<true>();

/** What a session, its windows and its clock share: a compositor in this process, and a connection that drives it. */
export class Stage {
  readonly compositor: Compositor;
  readonly programs: Child[] = [];
  readonly windows: ReturnType<typeof followWindows>;
  readonly devices: Devices;
  readonly waiter: Waiter;
  readonly timeline: Timeline;
  readonly reporter: Reporter;
  #closed: Promise<void> | undefined;

  private constructor(
    readonly host: Host,
    readonly wiretap: Wiretap,
    readonly desktop: Desktop,
    /** What the compositor has to complain of. */
    readonly warnings: string[],
    options: SessionOptions,
  ) {
    this.compositor = host.compositor;
    this.windows = followWindows(this);
    this.devices = new Devices(desktop);
    this.waiter = new Waiter(desktop, wiretap, this.programs);
    this.timeline = new Timeline(this.compositor);
    this.reporter = new Reporter(this, options);
    this.compositor.scene.on("change", () => this.waiter.wake());
    wiretap.on("message", () => this.waiter.wake());
    // A person who closes a watched session's window ends it. The test's own disposal hears of any failure in that.
    host.ended.finally(() => this.close()).catch(() => {});
  }

  static async open(options: SessionOptions): Promise<Stage> {
    checkOptionNames(options);
    const timeout = checkDuration(options.timeout ?? DEFAULT_TIMEOUT, "timeout");
    const warnings: string[] = [];
    const host = await Host.start({ ...hostOptionsOf(options), onWarning: (message) => warnings.push(message) });
    try {
      const { compositor } = host;
      const wiretap = new Wiretap(compositor.display, options.hide ?? [], host.isolation.runtimeFolder).destroyWith(
        compositor,
      );
      // The services that the bus starts need the display too.
      host.env = { ...host.env, ...wiretap.env };
      const connection = (await connect({ fd: compositor.display.connect().take() })).destroyWith(compositor);
      return new Stage(host, wiretap, new Desktop(connection, timeout), warnings, options);
    } catch (error) {
      await host[Symbol.asyncDispose]();
      throw error;
    }
  }

  /** What leads a program to this session. */
  get env(): Record<string, string | undefined> {
    return { ...this.host.env };
  }

  get isClosed(): boolean {
    return this.#closed !== undefined;
  }

  start(argv: readonly string[], options: ProgramOptions): Child {
    this.assertOpen();
    const program = new Child(argv, this.env, options);
    this.programs.push(program);
    this.timeline.note(`launch ${argv.join(" ")}`);
    program.on("exit", () => {
      if (this.isClosed) return;
      this.wiretap.catchUp();
      this.timeline.note(program.fate);
      this.waiter.wake();
    });
    return program;
  }

  /** Runs one step of a test: it goes on the timeline, and its failure is explained. */
  async act<T>(title: string, work: () => T, { at, reportsAnyError }: ActOptions = {}): Promise<Awaited<T>> {
    this.assertOpen();
    if (isProbing.getStore()) return await work();
    const pointToCaller = noteCallSite();
    const end = this.timeline.begin(title, at);
    try {
      const result = await work();
      end();
      return result;
    } catch (error) {
      end(error);
      const isOurs = error instanceof WltkError;
      if (isOurs && this.isClosed) throw new WltkError("destroyed", `the session ended during: ${title}`);
      if (isOurs || reportsAnyError) await this.reporter.explain(error);
      if (isOurs) pointToCaller(error);
      throw error;
    }
  }

  /** A step that only waits. `awaited` completes "waiting for ...". */
  waitFor<T>(probe: () => T, awaited: string, options?: WaitOptions): Promise<Truthy<T>> {
    return this.act(`wait for ${awaited}`, () => this.waiter.until(() => isProbing.run(true, probe), awaited, options));
  }

  assertOpen(): void {
    if (this.isClosed) throw new WltkError("destroyed", "the session has ended; is an await missing?");
  }

  close(): Promise<void> {
    this.#closed ??= this.#close();
    return this.#closed;
  }

  /** The programs go before the compositor, so that they do not complain of its loss. */
  async #close(): Promise<void> {
    await using _host = this.host;
    await this.reporter.beforeClose();
    this.desktop.connection.destroy();
    await Promise.all(this.programs.map((program) => program.stop()));
    this.reporter.finish();
  }
}
