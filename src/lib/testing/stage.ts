import { AsyncLocalStorage } from "node:async_hooks";
import { WltkError } from "../base/errors";
import type { Point } from "../base/geometry";
import type { Compositor } from "../compositor/compositor";
import { createDesktop, DEFAULT_TIMEOUT } from "../desktop/desktop";
import { Devices } from "../desktop/devices";
import type { Desktop, Truthy } from "../desktop/driver";
import { DEFAULT_QUIET, waitForIdle } from "../desktop/idle";
import { Performer } from "../desktop/performer";
import { Windows } from "../desktop/windows";
import { EmbeddedDriver, type LiveWindow } from "../drivers/embedded/index";
import { Host } from "../host/host";
import { typeOfPath } from "../image/codecs";
import type { Image } from "../image/image";
import { checkOptions, checkString } from "./arguments";
import { noteCallSite } from "./call-site";
import { diedError, watchForDeath } from "./deaths";
import { enableLocators, type SessionLocators } from "./locators";
import {
  checkDuration,
  checkOptionNames,
  hostOptionsOf,
  type IdleOptions,
  type PictureOptions,
  type ProgramOptions,
  recordModeOf,
  type SessionOptions,
  type WaitOptions,
} from "./options";
import { Child } from "./program";
import { writeCreatingFolder } from "./report/artifacts";
import { Reporter } from "./report/reporter";
import { Timeline } from "./report/timeline";
import type { Target } from "./target";
import type { SessionVideo } from "./video";
import { Wiretap } from "./wiretap";

interface ActOptions {
  /** Where on the desktop the step points. */
  at?: Point;
  /** Whether an error that is not wltk's, such as a failed `expect`, counts as the session's failure. */
  reportsAnyError?: boolean;
}

/** For what gives no sign when it changes, such as a file that a test looks at. */
const POLL_MILLISECONDS = 10;

/** Set within the probe of a wait, whose many attempts are no steps of their own. */
const isProbing = new AsyncLocalStorage<true>();

/** What a session, its windows and its clock share: a compositor in this process, and the desktop that drives it. */
export class Stage {
  readonly compositor: Compositor;
  readonly programs: Child[] = [];
  readonly devices: Devices;
  readonly performer: Performer;
  readonly timeline: Timeline;
  readonly reporter: Reporter;
  readonly locators: SessionLocators;
  readonly #targets = new WeakMap<LiveWindow, Target>();
  #video: SessionVideo | undefined;
  #closed: Promise<void> | undefined;

  private constructor(
    readonly host: Host,
    readonly wiretap: Wiretap,
    readonly embedded: EmbeddedDriver,
    readonly desktop: Desktop,
    readonly windows: Windows,
    /** What the compositor has to complain of. */
    readonly warnings: string[],
    options: SessionOptions,
  ) {
    this.compositor = host.compositor;
    this.devices = new Devices(desktop).destroyWith(desktop);
    this.performer = new Performer(desktop, this.devices);
    this.timeline = new Timeline(this.compositor);
    this.reporter = new Reporter(this, options);
    this.locators = enableLocators(this, options.accessibility ?? true);
    wiretap.on("message", () => this.desktop.wake());
    // A person who closes a watched session's window ends it. The test's own disposal hears of any failure in that.
    host.ended.finally(() => this.close()).catch(() => {});
  }

  static async open(options: SessionOptions): Promise<Stage> {
    checkOptionNames(options);
    const timeout = checkDuration(options.timeout ?? DEFAULT_TIMEOUT, "timeout");
    const record = recordModeOf(options);
    const warnings: string[] = [];
    const host = await Host.start({ ...hostOptionsOf(options), onWarning: (message) => warnings.push(message) });
    try {
      const { compositor } = host;
      const wiretap = new Wiretap(compositor.display, options.hide ?? [], host.isolation.runtimeFolder).destroyWith(
        compositor,
      );
      compositor.imitation?.listenForTools(wiretap.listener);
      // The services that the bus starts need the display too.
      host.env = { ...host.env, ...wiretap.env };
      const embedded = new EmbeddedDriver(compositor);
      const desktop = createDesktop([embedded], { timeout });
      const stage = new Stage(host, wiretap, embedded, desktop, await Windows.open(desktop), warnings, options);
      await stage.locators.ready;
      if (record !== "never")
        stage.#video = await (await import("./video")).SessionVideo.start(stage, record === "always");
      return stage;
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
      this.desktop.wake();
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
    return this.act(`wait for ${awaited}`, () => this.until(() => isProbing.run(true, probe), awaited, options));
  }

  /** The desktop's wait, which also polls, and gives up when a program dies. */
  until<T>(probe: () => T, awaited: string, options?: WaitOptions): Promise<Truthy<T>> {
    const findDead = watchForDeath(this);
    const probeIfAlive = async (): Promise<Awaited<T>> => {
      // Asked first, so that the probe has seen all that the program did before it died.
      const dead = findDead();
      const result = await probe();
      if (!result && dead) throw diedError(dead, awaited);
      return result;
    };
    const until = this.desktop.until(probeIfAlive, awaited, {
      timeout: this.#timeoutOf(options),
      poll: POLL_MILLISECONDS,
    });
    return until as Promise<Truthy<T>>;
  }

  /** Settles as `work` does, which has a time-out of its own, unless a program dies first. */
  async during(work: Promise<unknown>, awaited: string): Promise<void> {
    let isSettled = false;
    const note = (): void => {
      isSettled = true;
      this.desktop.wake();
    };
    work.then(note, note);
    await this.until(() => isSettled, awaited, { timeout: Infinity });
    await work;
  }

  /** Resolves once all programs, or that of one window, have read every event that they were sent. */
  delivered(window?: LiveWindow, options?: WaitOptions): Promise<void> {
    const timeout = this.#timeoutOf(options);
    return this.desktop.wait(
      this.embedded.delivered(window && [window.client]),
      "the program to read its events",
      timeout,
    );
  }

  /** Resolves once the desktop, or one window, has stopped changing. */
  async idle(awaited: string, options: IdleOptions = {}, window?: LiveWindow): Promise<void> {
    checkOptions("idle", options, ["quiet", "timeout"]);
    const quiet = checkDuration(options.quiet ?? DEFAULT_QUIET, "quiet");
    // A program that has yet to read its events is not idle, but late.
    await this.delivered(window, options);
    await this.during(waitForIdle(this.desktop, { window: window?.info, quiet, timeout: options.timeout }), awaited);
  }

  /** A step that takes a picture, and saves it if it is asked to. */
  screenshot(name: string, take: () => Promise<Image>, options: PictureOptions = {}): Promise<Image> {
    return this.act(`screenshot of ${name}`, async () => {
      checkOptions("screenshot", options, ["path"]);
      const { path } = options;
      const type = path === undefined ? undefined : typeOfPath(checkString(path, "path"));
      const image = await take();
      if (path !== undefined) await writeCreatingFolder(path, await image.encode({ type }));
      return image;
    });
  }

  /** The one object that stands for an open window, popup or layer surface. */
  targetOf<T extends Target>(id: number, create: (live: LiveWindow) => T): T {
    return this.#targets.getOrInsertComputed(this.embedded.windows.live(id) as LiveWindow, create) as T;
  }

  assertOpen(): void {
    if (this.isClosed) throw new WltkError("destroyed", "the session has ended; is an await missing?");
  }

  close(): Promise<void> {
    this.#closed ??= this.#close();
    return this.#closed;
  }

  #timeoutOf(options: WaitOptions | undefined): number {
    return checkDuration(options?.timeout ?? this.desktop.timeout, "timeout");
  }

  /** The programs go before the compositor, so that they do not complain of its loss. */
  async #close(): Promise<void> {
    await using _host = this.host;
    await this.reporter.beforeClose();
    const recorded = this.#video?.finish();
    this.desktop.destroy();
    await Promise.allSettled([recorded, ...this.programs.map((program) => program.stop())]);
    this.reporter.finish();
    await recorded;
  }
}
