import type { Environment } from "../process/display-address.ts";
import { type Program, type ProgramOptions, startProgram } from "../process/program.ts";
import type { Listener, ListenOptions } from "../server/index.ts";
import { Compositor, type CompositorOptions } from "./compositor.ts";

/** How to set up a host. */
export interface HostOptions extends CompositorOptions {
  /** The public socket; false for none. By default it has a free name. */
  listen?: ListenOptions | false;
}

/** How to run a program in a host. */
export interface RunOptions extends Pick<ProgramOptions, "env" | "cwd" | "stdio"> {
  /** Hand it a connection of its own, which is trusted. A host without a public socket always does. */
  socketpair?: boolean;
}

/** A compositor and the programs that run in it. Disposing of it leaves no process, socket or folder behind. */
export class Host implements AsyncDisposable {
  readonly compositor: Compositor;
  readonly listener: Listener | null;
  /** What every program is given, on top of this process's variables. */
  env: Environment;
  readonly #programs = new Set<Program>();

  constructor(options: HostOptions = {}) {
    this.compositor = new Compositor(options);
    try {
      this.listener = options.listen === false ? null : this.compositor.display.listen(options.listen);
    } catch (error) {
      this.compositor.destroy();
      throw error;
    }
    this.env = { ...this.listener?.env };
  }

  /** Starts a program that can reach this compositor and no other. */
  run(argv: readonly string[], { socketpair, env, ...options }: RunOptions = {}): Program {
    const socket = socketpair || !this.listener ? this.compositor.display.connect() : undefined;
    const program = startProgram(argv, { ...options, socket, env: { ...this.env, ...env } });
    this.#programs.add(program);
    return program;
  }

  /** Ends the programs first, so that they do not complain of a lost compositor. */
  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all([...this.#programs].map((program) => program.stop()));
    this.compositor.destroy();
  }
}
