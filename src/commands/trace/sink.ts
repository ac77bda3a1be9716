import { closeSync, constants, existsSync, fchmodSync, fstatSync, ftruncateSync, openSync, rmSync } from "node:fs";
import { writeAll } from "../../cli/output";
import { causeOf, WltkError } from "../../lib/base/errors";

const OWNER_ONLY = 0o600;
/** How many bytes are gathered for one write, and how long they may wait for more. */
const BATCH_SIZE = 2 ** 16;
const BATCH_MILLISECONDS = 10;
const MAX_BYTES_PER_CHARACTER = 3;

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
  readonly #batch = Buffer.alloc(BATCH_SIZE);
  #length = 0;
  #timer: Timer | undefined;

  /** A file keeps its old contents until there is something to put in their place. */
  constructor(target: number | string) {
    this.failed = this.#failure.promise;
    this.#path = typeof target === "string" ? target : undefined;
    this.#isNew = typeof target === "string" && !existsSync(target);
    this.fd = typeof target === "string" ? openPrivately(target) : target;
  }

  readonly write = (text: string): void => {
    const room = MAX_BYTES_PER_CHARACTER * text.length;
    if (this.#length + room > BATCH_SIZE) this.flush();
    if (room > BATCH_SIZE) this.#send(text);
    else this.#length += this.#batch.write(text, this.#length);
    this.#timer ??= setTimeout(() => this.flush(), BATCH_MILLISECONDS);
  };

  /** Writes what is left, and throws if any write has failed. */
  end(): void {
    this.flush();
    if (this.#error) throw this.#error;
  }

  [Symbol.dispose](): void {
    if (this.#length > 0) this.flush();
    if (this.#path === undefined) return;
    closeSync(this.fd);
    if (this.#untouched && this.#isNew) rmSync(this.#path, { force: true });
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#send(this.#batch.subarray(0, this.#length));
    [this.#length, this.#timer] = [0, undefined];
  }

  #send(content: string | Uint8Array): void {
    if (this.#error) return;
    try {
      if (this.#untouched && this.#path !== undefined) reset(this.fd, this.#path);
      this.#untouched = false;
      writeAll(this.fd, content, this.#path);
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
