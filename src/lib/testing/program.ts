import { constants } from "node:os";
import { basename } from "node:path";
import { Emitter } from "../base/emitter";
import { UsageError } from "../base/errors";
import { escapeControls } from "../base/text";
import { Capture } from "../process/capture";
import type { Environment } from "../process/display-address";
import { type Program as Process, startProgram } from "../process/program";
import type { ProgramOptions } from "./options";

/** A program in a session. It ends with the session, and so do its descendants. */
export interface Program {
  readonly pid: number;
  /** Resolves with its exit status, or 128+N for signal N. */
  readonly exited: Promise<number>;
  /** The same once it has ended, and null until then. */
  readonly status: number | null;
  /** What it has written so far. */
  readonly stdout: string;
  readonly stderr: string;
  /** Sends it a signal, SIGTERM by default, unless it has ended. */
  kill(signal?: NodeJS.Signals): void;
}

/** At least this many of the last characters of each stream are kept, and at most twice as many. */
const KEPT_CHARACTERS = 4_000_000;
const SIGNAL_STATUS = 128;
const PAUSING_SIGNALS: readonly string[] = ["SIGSTOP", "SIGTSTP", "SIGCONT"];

/** A pipe, and the text that has come through it. */
class Transcript {
  text = "";
  readonly #decoder = new TextDecoder();
  readonly pipe = new Capture((bytes) => {
    this.text += this.#decoder.decode(bytes, { stream: true });
    if (this.text.length > 2 * KEPT_CHARACTERS) this.text = this.text.slice(-KEPT_CHARACTERS);
  });

  /** Takes in what is in the pipe. It takes a second read to learn that nobody holds the other end. */
  catchUp(): void {
    this.pipe.drain();
    this.pipe.drain();
  }
}

/** A program, and what a session needs to know to tell why a wait is in vain. */
export class Child extends Emitter<{ exit: [] }> implements Program {
  readonly name: string;
  readonly exited: Promise<number>;
  status: number | null = null;
  readonly #process: Process;
  readonly #streams: [stdout: Transcript, stderr: Transcript];
  #killed = false;
  #stopped = false;

  constructor(
    readonly argv: readonly string[],
    session: Environment,
    { env, cwd }: ProgramOptions,
  ) {
    super();
    if (!Array.isArray(argv)) throw new UsageError(`a program is a list of words, such as ["foot", "-T", "title"]`);
    this.name = escapeControls(basename(argv[0] ?? ""));
    this.#streams = [new Transcript(), new Transcript()];
    const [stdout, stderr] = this.#streams;
    try {
      const stdio = ["ignore", stdout.pipe.writingEnd.number, stderr.pipe.writingEnd.number] as const;
      this.#process = startProgram(argv, { env: { ...session, ...env }, cwd, stdio });
    } catch (error) {
      this.#closePipes();
      throw error;
    }
    for (const { pipe } of this.#streams) pipe.writingEnd.close();
    this.exited = this.#process.exited.then((status) => {
      for (const stream of this.#streams) stream.catchUp();
      this.status = status;
      this.emit("exit");
      return status;
    });
  }

  get pid(): number {
    return this.#process.pid;
  }

  get stdout(): string {
    return this.#streams[0].text;
  }

  get stderr(): string {
    return this.#streams[1].text;
  }

  /** Whether it has ended badly, and not at the test's wish. */
  get crashed(): boolean {
    return Boolean(this.status) && !this.#killed && !this.#stopped;
  }

  /** The name of the signal that ended it, if one did. */
  get signal(): string | undefined {
    return Object.entries(constants.signals).find(([, number]) => number + SIGNAL_STATUS === this.status)?.[0];
  }

  /** Whether nothing is left of it. A launcher is not gone while what it started holds its output open. */
  get gone(): boolean {
    return this.status !== null && this.#streams.every(({ pipe }) => pipe.destroyed);
  }

  /** Such as "foot exited with status 1". */
  get fate(): string {
    if (this.status === null) return `${this.name} is running`;
    if (this.#stopped) return `${this.name} ran until the session ended`;
    return `${this.name} ${this.signal ? `was killed by ${this.signal}` : `exited with status ${this.status}`}`;
  }

  kill(signal: NodeJS.Signals = "SIGTERM"): void {
    this.#killed ||= this.status === null && !PAUSING_SIGNALS.includes(signal);
    this.#process.kill(signal);
  }

  /** Ends it and its descendants. */
  async stop(): Promise<void> {
    this.#stopped ||= this.status === null;
    await this.#process.stop();
    this.#closePipes();
  }

  #closePipes(): void {
    for (const stream of this.#streams) {
      stream.catchUp();
      stream.pipe.destroy();
    }
  }
}
