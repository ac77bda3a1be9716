// Child processes, and the sockets and folders that they are given. This file starts a program and ends it.

import { UsageError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import type { Fd } from "../ffi/fd";
import { nodeFs } from "../ffi/files";
import { Errno, SystemError } from "../ffi/libc";
import { Capture } from "./capture";
import type { Environment } from "./display-address";
import { withBareDisplay, withoutCompositor, withoutDesktop } from "./environment";
import { explainFailure, findExecutable } from "./executable";
import { argumentBytes, type Inheritance, variableBytes } from "./inheritance";
import { Keeper } from "./keeper";
import type { ProcessTree } from "./process-tree";
import { RuntimeFolder } from "./runtime-folder";
import { signalNumber } from "./signals";

/** What one of a program's descriptors is: ours, /dev/null, one that we lend it, or a pipe into a function. */
export type Stdio = "inherit" | "ignore" | number | ((bytes: Uint8Array) => void);

export interface ProgramOptions {
  /** Laid over this process's variables, less every way to the user's desktop. `undefined` removes one. */
  env?: Environment | undefined;
  cwd?: string | undefined;
  /** Becomes WAYLAND_SOCKET, and is closed here. The program gets a runtime folder if it would have none. */
  socket?: Fd | undefined;
  /** Descriptors 0, 1, 2 and any further ones. Inherited by default. */
  stdio?: readonly [Stdio, Stdio, Stdio, ...Stdio[]] | undefined;
  /** For a program that is meant to run on the user's desktop: replace only the way to the compositor. */
  keepDesktop?: boolean | undefined;
  /** Run it in a session of its own, out of reach of the terminal's signals. */
  detached?: boolean | undefined;
  /** @internal For a command that stands in for its program: what else of ours it gets. */
  inheritance?: Inheritance | undefined;
}

/** How long a program has between SIGTERM and SIGKILL. */
const GRACE_MILLISECONDS = 2000;
const LONGEST_PAUSE_MILLISECONDS = 20;

/** A running program and its descendants. They end when it is stopped, or with this process, however that ends. */
export class Program implements AsyncDisposable {
  readonly pid: number;
  /** Its exit status, or 128+N for signal N. What it wrote until then has been delivered. */
  readonly exited: Promise<number>;
  readonly #resources = new Destroyable();
  readonly #captures: Capture[] = [];
  readonly #keeper: Keeper;
  #stopped: Promise<void> | undefined;

  /** @internal Use `startProgram`. */
  constructor(argv: readonly string[], options: ProgramOptions) {
    try {
      this.#keeper = this.#spawn(argv, options);
    } catch (error) {
      this.#resources.destroy();
      throw error;
    } finally {
      options.socket?.close();
      for (const capture of this.#captures) capture.writingEnd.close();
    }
    this.pid = this.#keeper.program;
    this.exited = this.#keeper.status.then((status) => {
      for (const capture of this.#captures) capture.drain();
      return status;
    });
  }

  /** @internal Resolves once the program and all its descendants have ended. */
  get gone(): Promise<void> {
    return this.#keeper.ended;
  }

  /** Signals the program alone, unless it has ended. */
  kill(signal: NodeJS.Signals = "SIGTERM"): void {
    this.#keeper.signal(typeof signal === "number" ? signal : signalNumber(signal));
  }

  /**
   * Ends the program and all its descendants with SIGTERM, and after `grace` milliseconds with SIGKILL.
   * Call it also for a program that has exited, which may have left some behind.
   */
  stop(grace: number = GRACE_MILLISECONDS): Promise<void> {
    this.#stopped ??= this.#stop(grace);
    return this.#stopped;
  }

  /** Lets what the program has left behind run on, also after this process has ended. `stop` then does nothing. */
  release(): void {
    if (this.#stopped) return;
    this.#stopped = Promise.resolve();
    this.#keeper.release();
    this.#resources.destroy();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  #spawn(argv: readonly string[], options: ProgramOptions): Keeper {
    const { socket, cwd, detached = false, inheritance, stdio = ["inherit", "inherit", "inherit"] } = options;
    using opened = new DisposableStack();
    const descriptors = new Map(inheritance?.descriptors.map((fd) => [fd, fd]));
    for (const [target, entry] of stdio.entries()) descriptors.set(target, this.#open(entry, target, opened));
    const env = { ...(options.keepDesktop ? withoutCompositor : withoutDesktop)(process.env), ...options.env };
    if (socket) {
      let target = stdio.length;
      while (descriptors.has(target)) target++;
      descriptors.set(target, socket.number);
      env.WAYLAND_SOCKET = String(target);
      if (!options.env || !("XDG_RUNTIME_DIR" in options.env)) {
        env.XDG_RUNTIME_DIR = new RuntimeFolder(env).destroyWith(this.#resources).path;
      }
    }
    const name = argv[0] as string;
    const [argv0, ...args] = argumentBytes(argv) as [Uint8Array, ...Uint8Array[]];
    const launch = {
      env: variableBytes(withBareDisplay(env)),
      cwd,
      descriptors,
      detached,
      keepsSignals: !detached && (inheritance !== undefined || stdio.includes("inherit")),
      openFiles: inheritance?.openFiles,
    };
    try {
      const file = name.includes("/") ? argv0 : Buffer.from(findExecutable(name, cwd, env.PATH));
      try {
        return new Keeper({ ...launch, file, argv: [argv0, ...args] });
      } catch (error) {
        if (!(error instanceof SystemError && error.errno === Errno.ENOEXEC)) throw error;
        // As execvp does, take a file without a first line for a shell script.
        const shell = Buffer.from("/bin/sh");
        return new Keeper({ ...launch, file: shell, argv: [shell, file, ...args] });
      }
    } catch (cause) {
      throw explainFailure(cause, name, cwd, env.PATH);
    }
  }

  #open(entry: Stdio, target: number, opened: DisposableStack): number {
    if (typeof entry === "number") return entry;
    if (entry === "inherit") return target;
    if (entry === "ignore") return opened.adopt(nodeFs().openSync("/dev/null", "r+"), nodeFs().closeSync);
    const capture = new Capture(entry).destroyWith(this.#resources);
    this.#captures.push(capture);
    return capture.writingEnd.number;
  }

  async #stop(grace: number): Promise<void> {
    await this.#askToEnd(grace);
    await this.#keeper.killAll();
    for (const capture of this.#captures) capture.drain();
    this.#resources.destroy();
  }

  async #askToEnd(grace: number): Promise<void> {
    // A stopped process has to run to act on SIGTERM.
    const signals = (): number[] => [signalNumber("SIGTERM"), signalNumber("SIGCONT")];
    const deadline = performance.now() + grace;
    let asked: ReadonlySet<number> | undefined;
    for (let pause = 1; !this.#keeper.hasEnded; pause = Math.min(pause * 2, LONGEST_PAUSE_MILLISECONDS)) {
      const tree = processesBeneath(this.#keeper);
      // Through the keeper, the program gets these after those of `kill`, and also where there is no /proc.
      if (!asked) {
        for (const signal of signals()) this.#keeper.signal(signal);
        // The program comes first: if a child ended before that, it might exit without cleaning up.
        await this.#keeper.sync();
        if (this.#keeper.hasEnded) return;
      }
      // New processes are spared while one that was asked lives, since it may have started them to clean up.
      if (!asked || tree.ids.isDisjointFrom(asked)) {
        asked = tree.ids;
        tree.signal(signals(), this.pid);
      }
      if (performance.now() >= deadline) return;
      await Promise.race([this.#keeper.ended, Bun.sleep(pause)]);
    }
  }
}

/** Loaded late, since most programs leave nothing behind. */
function processesBeneath(keeper: Keeper): ProcessTree {
  const { ProcessTree }: typeof import("./process-tree") = require("./process-tree");
  return new ProcessTree(keeper.pid);
}

/** Starts a program, or throws `program-not-found` or `program-cannot-run`. */
export function startProgram(argv: readonly string[], options: ProgramOptions = {}): Program {
  if (argv.length > 0) return new Program(argv, options);
  options.socket?.close();
  throw new UsageError("no program was given");
}
