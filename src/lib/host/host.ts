import { type BackendLink, type BackendOptions, startBackend } from "../backends/index";
import { Compositor, type CompositorOptions } from "../compositor/index";
import type { EffectOptions, Effects } from "../effects/index";
import type { Environment } from "../process/display-address";
import { type Program, type ProgramOptions, startProgram } from "../process/program";
import type { Listener, ListenOptions } from "../server/index";
import type { Xwayland } from "../xwayland/index";
import { Isolation, type IsolationOptions } from "./isolation";

/** How to set up a host. */
export interface HostOptions extends CompositorOptions, IsolationOptions {
  /** The public socket; false for none. By default it has a free name. */
  listen?: ListenOptions | false;
  /** Hears of trouble that the host carries on after. */
  onWarning?: (message: string) => void;
}

/** The optional parts that `Host.start` adds. Each is loaded only when asked for. */
export interface StartOptions extends HostOptions, BackendOptions {
  /** Run an X server too, and give programs its DISPLAY. */
  xwayland?: boolean;
  /** Effects, which change how it paints. */
  effects?: EffectOptions;
}

/** How to run a program in a host. */
export interface RunOptions extends Pick<ProgramOptions, "env" | "cwd" | "stdio"> {
  /** Hand it a connection of its own, which is trusted. A host without a public socket always does. */
  socketpair?: boolean;
  /** @internal */
  inheritance?: ProgramOptions["inheritance"];
}

/** A compositor and the programs that run in it. Disposing of it leaves no process, socket or folder behind. */
export class Host implements AsyncDisposable {
  readonly compositor: Compositor;
  readonly listener: Listener | null;
  /** What every program is given, on top of this process's variables. */
  env: Environment;
  /** Reports trouble that the host carries on after. */
  readonly warn: (message: string) => void;
  /** Null unless the `effects` option was given. */
  effects: Effects | null = null;
  /** Resolves when the backend ends the session, as when a person closes the window; rejects when it fails. */
  readonly ended: Promise<void>;
  /** @internal The programs' bus and folders. */
  readonly isolation: Isolation;
  /** @internal */
  xwayland: Xwayland | undefined;
  readonly #programs = new Set<Program>();
  readonly #parts = new AsyncDisposableStack();

  /** Resolves once every part is ready for programs. If one fails, nothing is left of the others. */
  static async start(options: StartOptions = {}): Promise<Host> {
    await using undo = new AsyncDisposableStack();
    const host = undo.use(new Host(options, await startBackend(options)));
    if (options.xwayland) host.xwayland = host.use(await (await import("../xwayland/index")).startXwayland(host));
    if (options.effects) {
      const { startEffects } = await import("../effects/index");
      host.effects = host.use(await startEffects(host.compositor, options.effects, host.warn));
    }
    undo.move();
    return host;
  }

  /** A headless host, without optional parts. */
  constructor(options?: HostOptions);
  /** @internal */
  constructor(options: HostOptions, link: BackendLink);
  constructor(options: HostOptions = {}, link?: BackendLink) {
    this.warn = options.onWarning ?? (() => {});
    this.compositor = link?.compositor ?? new Compositor(options);
    this.ended = link?.ended ?? new Promise(() => {});
    try {
      this.listener = options.listen === false ? null : this.compositor.display.listen(options.listen);
      if (this.listener) this.compositor.imitation?.listenForTools(this.listener);
      this.isolation = new Isolation(options, { env: () => this.env, warn: this.warn });
    } catch (error) {
      this.compositor.destroy();
      throw error;
    }
    this.env = this.isolation.envFor(this.listener);
  }

  /** Takes a part, to dispose of it after the programs and before the compositor, last in, first out. */
  use<Part extends Disposable | AsyncDisposable>(part: Part): Part {
    return this.#parts.use(part);
  }

  /** Starts a program that can reach this compositor and no other. */
  run(argv: readonly string[], { socketpair, env, ...options }: RunOptions = {}): Program {
    const socket = socketpair || !this.listener ? this.compositor.display.connect() : undefined;
    const program = startProgram(argv, { ...options, socket, env: { ...this.env, ...env } });
    this.#programs.add(program);
    queueMicrotask(() => this.#prepareKeymap());
    return program;
  }

  /** Ends the programs first, so that they do not complain of a lost compositor. */
  async [Symbol.asyncDispose](): Promise<void> {
    using _compositor = this.compositor;
    await using _isolation = this.isolation;
    await using _parts = this.#parts;
    await Promise.all([...this.#programs].map((program) => program.stop()));
  }

  /** Nearly every program asks for it, and compiling it takes about as long as a small one takes to connect. */
  #prepareKeymap(): void {
    try {
      if (!this.compositor.destroyed) void this.compositor.seat.keyboard.device;
    } catch {
      // It fails again, and is reported, if a program does ask.
    }
  }
}
