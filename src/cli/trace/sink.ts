import { closeSync, constants, existsSync, fchmodSync, fstatSync, ftruncateSync, openSync, rmSync } from "node:fs";
import { causeOf, WltkError } from "../../lib/base/errors.ts";
import { writeAll } from "../output.ts";

const OWNER_ONLY = 0o600;
/** How many characters are gathered for one write, and how long they may wait for more. */
const BATCH_LENGTH = 2 ** 16;
const BATCH_MILLISECONDS = 10;

/** Writes text in batches. A failed write does not throw, since it must not get in the way of a traced program. */
export class Sink implements Disposable {
  readonly fd: number;
  /** Resolves with the first error, after which nothing more is written. */
  readonly failed: Promise<unknown>;
  readonly #failure = Promise.withResolvers<unknown>();
  readonly #path: string | undefined;
  readonly #isNew: boolean;
  #error: unknown;
  #untouched = true;
  #batch = "";
  #timer: Timer | undefined;

  /** A file keeps its old contents until there is something to put in their place. */
  constructor(target: number | string) {
    this.failed = this.#failure.promise;
    this.#path = typeof target === "string" ? target : undefined;
    this.#isNew = typeof target === "string" && !existsSync(target);
    this.fd = typeof target === "string" ? openPrivately(target) : target;
  }

  readonly write = (text: string): void => {
    this.#batch += text;
    if (this.#batch.length >= BATCH_LENGTH) this.#flush();
    else this.#timer ??= setTimeout(() => this.#flush(), BATCH_MILLISECONDS);
  };

  /** Writes what is left, and throws if any write has failed. */
  end(): void {
    this.#flush();
    if (this.#error) throw this.#error;
  }

  [Symbol.dispose](): void {
    if (this.#batch) this.#flush();
    if (this.#path === undefined) return;
    closeSync(this.fd);
    if (this.#untouched && this.#isNew) rmSync(this.#path, { force: true });
  }

  #flush(): void {
    const batch = this.#batch;
    clearTimeout(this.#timer);
    [this.#batch, this.#timer] = ["", undefined];
    if (this.#error) return;
    try {
      if (this.#untouched && this.#path !== undefined) reset(this.fd, this.#path);
      this.#untouched = false;
      writeAll(this.fd, batch);
    } catch (error) {
      this.#error = error;
      this.#failure.resolve(error);
    }
  }
}

function openPrivately(path: string): number {
  try {
    return openSync(path, constants.O_WRONLY | constants.O_CREAT, OWNER_ONLY);
  } catch (cause) {
    throw new WltkError("write", `cannot write ${path}: ${causeOf(cause)}`, { cause });
  }
}

/** Empties a file, and takes it from other readers: a trace holds all that was typed. */
function reset(fd: number, path: string): void {
  const { mode, uid } = fstatSync(fd);
  if ((mode & constants.S_IFMT) !== constants.S_IFREG) return;
  try {
    if (mode & 0o077 && uid === process.getuid?.()) fchmodSync(fd, OWNER_ONLY);
    ftruncateSync(fd);
  } catch (cause) {
    throw new WltkError("write", `cannot write ${path}: ${causeOf(cause)}`, { cause });
  }
}
