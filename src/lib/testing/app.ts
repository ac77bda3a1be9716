import type { LaunchOptions } from "./options";
import type { Program } from "./program";
import { Session } from "./session";
import { Stage } from "./stage";

/** A session, which also stands for its first program. */
export class App extends Session implements Program {
  readonly pid: number;
  readonly exited: Promise<number>;
  readonly #program: Program;

  /** Use `launch`. */
  constructor(stage: Stage, program: Program) {
    super(stage);
    this.#program = program;
    this.pid = program.pid;
    this.exited = program.exited;
  }

  get status(): number | null {
    return this.#program.status;
  }

  get stdout(): string {
    return this.#program.stdout;
  }

  get stderr(): string {
    return this.#program.stderr;
  }

  kill(signal?: NodeJS.Signals): void {
    this.#program.kill(signal);
  }
}

/** Starts a program in a session of its own. Dispose of the result, as with `await using`. */
export async function launch(argv: readonly string[], { env, cwd, ...options }: LaunchOptions = {}): Promise<App> {
  const stage = await Stage.open(options);
  try {
    return new App(stage, stage.start(argv, { env, cwd }));
  } catch (error) {
    await stage.close();
    throw error;
  }
}
