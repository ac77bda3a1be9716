import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import type { Subprocess } from "bun";
import { causeOf, UsageError, WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import type { Fd } from "../ffi/fd";
import { Capture } from "./capture";
import type { Environment } from "./display-address";
import { withBareDisplay, withoutCompositor, withoutDesktop } from "./environment";
import { createMark, findMarked, killMarkedCommand, withMark } from "./marks";
import { ignoresHangup } from "./procfs";
import { RuntimeFolder } from "./runtime-folder";
import { afterThisProcess } from "./watchdog";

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
}

/** How long a program has between SIGTERM and SIGKILL. */
const GRACE_MILLISECONDS = 2000;
/** How long to wait for a process that even SIGKILL does not end, such as one stuck in a driver. */
const KILL_MILLISECONDS = 5000;
const LONGEST_PAUSE_MILLISECONDS = 20;

/** A running program and its descendants. They end when it is stopped, or with this process, however that ends. */
export class Program implements AsyncDisposable {
  readonly pid: number;
  /** Its exit status, or 128+N for signal N. What it wrote until then has been delivered. */
  readonly exited: Promise<number>;
  readonly #mark = createMark();
  readonly #resources = new Destroyable();
  readonly #captures: Capture[] = [];
  readonly #child: Subprocess;
  #running = true;
  #stopped: Promise<void> | undefined;

  /** @internal Use `startProgram`. */
  constructor(argv: readonly string[], options: ProgramOptions) {
    try {
      this.#child = this.#spawn(argv, options);
    } catch (error) {
      this.#resources.destroy();
      throw error;
    } finally {
      options.socket?.close();
      for (const capture of this.#captures) capture.writingEnd.close();
    }
    this.pid = this.#child.pid;
    this.exited = this.#child.exited.then((status) => {
      this.#running = false;
      for (const capture of this.#captures) capture.drain();
      return status;
    });
  }

  /** Signals the program alone, unless it has ended. */
  kill(signal: NodeJS.Signals = "SIGTERM"): void {
    if (this.#running) this.#child.kill(signal);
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
    this.#resources.destroy();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  #spawn(argv: readonly string[], options: ProgramOptions): Subprocess {
    const { socket, cwd, detached } = options;
    const stdio = (options.stdio ?? ["inherit", "inherit", "inherit"]).map((entry) => this.#open(entry));
    const env = { ...(options.keepDesktop ? withoutCompositor : withoutDesktop)(process.env), ...options.env };
    if (socket) {
      env.WAYLAND_SOCKET = String(stdio.push(socket.number) - 1);
      if (!options.env || !("XDG_RUNTIME_DIR" in options.env)) {
        env.XDG_RUNTIME_DIR = new RuntimeFolder(env).destroyWith(this.#resources).path;
      }
    }
    this.#resources.onDestroy(afterThisProcess(killMarkedCommand(this.#mark)));
    const command = stdio.includes("inherit") ? keepingNohup(argv) : [...argv];
    try {
      // Bun takes further descriptors than the three that its types know.
      return withMark(this.#mark, () =>
        Bun.spawn(command, { env: withBareDisplay(env), cwd, detached, stdio: stdio as [number, number, number] }),
      );
    } catch (cause) {
      throw explainFailure(cause, argv[0] as string, cwd, env.PATH);
    }
  }

  #open(entry: Stdio): Exclude<Stdio, object> {
    if (typeof entry !== "function") return entry;
    const capture = new Capture(entry).destroyWith(this.#resources);
    this.#captures.push(capture);
    return capture.writingEnd.number;
  }

  async #stop(grace: number): Promise<void> {
    // A stopped process has to run to act on SIGTERM.
    if (!(await this.#signalUntilGone(["SIGTERM", "SIGCONT"], grace))) {
      await this.#signalUntilGone(["SIGKILL"], KILL_MILLISECONDS);
    }
    for (const capture of this.#captures) capture.drain();
    this.#resources.destroy();
  }

  /** Returns whether every process went in time. */
  async #signalUntilGone(signals: readonly NodeJS.Signals[], milliseconds: number): Promise<boolean> {
    const deadline = performance.now() + milliseconds;
    let signalled = new Set<number>();
    for (let pause = 1; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MILLISECONDS)) {
      const left = new Set([...(this.#running ? [this.pid] : []), ...findMarked(this.#mark)]);
      if (left.size === 0) return true;
      // New processes are spared while a signalled one lives, since it may have started them to clean up.
      if (left.isDisjointFrom(signalled) || signals.includes("SIGKILL")) {
        signalled = left;
        for (const pid of left) for (const signal of signals) signalIfThere(pid, signal);
      }
      if (performance.now() >= deadline) return false;
      await Bun.sleep(pause);
    }
  }
}

/** Starts a program, or throws `program-not-found` or `program-cannot-run`. */
export function startProgram(argv: readonly string[], options: ProgramOptions = {}): Program {
  if (argv.length > 0) return new Program(argv, options);
  options.socket?.close();
  throw new UsageError("no program was given");
}

/** Bun resets every signal for a child, so under nohup a shell has to ignore SIGHUP again. */
function keepingNohup(argv: readonly string[]): string[] {
  return ignoresHangup() ? ["/bin/sh", "-c", `trap '' HUP; exec "$@"`, "wltk", ...argv] : [...argv];
}

function signalIfThere(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch {}
}

function explainFailure(cause: unknown, name: string, cwd = ".", searchPath = ""): WltkError {
  const cannotRun = (reason: string): WltkError =>
    new WltkError("program-cannot-run", `cannot run ${name}: ${reason}`, { cause });
  if (!existsSync(`${cwd}/.`)) return cannotRun(`there is no folder ${cwd}`);
  const folders = name.includes("/") ? [""] : searchPath.split(":");
  const file = name && folders.map((folder) => resolve(cwd, folder, name)).find((path) => existsSync(path));
  if (!file) {
    const message = `cannot run ${name}: no such program${hintFor(name, cwd, searchPath)}`;
    return new WltkError("program-not-found", message, { cause });
  }
  const status = statSync(file);
  if (status.isDirectory()) return cannotRun("it is a folder");
  if ((status.mode & 0o111) === 0) return cannotRun("it is not executable");
  return cannotRun((cause as NodeJS.ErrnoException).code === "ENOENT" ? "its interpreter is missing" : causeOf(cause));
}

/** What may have been meant by a program that is not there. */
function hintFor(name: string, cwd: string, searchPath: string): string {
  const [first = "", ...more] = name.split(" ");
  if (first && more.length > 0 && Bun.which(first, { PATH: searchPath, cwd })) {
    return "; give each argument as a word of its own, or use sh -c";
  }
  const isHere = name !== "" && !name.includes("/") && Bun.which(name, { PATH: resolve(cwd) });
  return isHere ? `; did you mean ./${name}?` : "";
}
