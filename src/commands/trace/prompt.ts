import { closeSync, openSync, readSync } from "node:fs";
import { writeAll } from "../../cli/output";
import { Destroyable } from "../../lib/base/lifetime";
import { libc } from "../../lib/ffi/libc";

const NEWLINE = 0x0a;
const POLL_MILLISECONDS = 20;
const POLLIN = 1;
const NO_WAIT = new BigInt64Array(2);

/**
 * Reads answers from the terminal, or without one from standard input. It shares them with the traced program, so it
 * reads only while it asks, and nothing beyond the end of a line.
 */
export class Prompt extends Destroyable {
  readonly fd = openTerminal() ?? 0;

  constructor() {
    super();
    if (this.fd !== 0) this.onDestroy(() => closeSync(this.fd));
  }

  /** Resolves with undefined at the end of the input, or once it is destroyed. */
  async ask(question: string): Promise<string | undefined> {
    writeAll(2, question);
    const [line, byte] = [[] as number[], Buffer.alloc(1)];
    while ((await this.#isReadable()) && readSync(this.fd, byte) === 1 && byte[0] !== NEWLINE)
      line.push(byte.readUInt8());
    const isWhole = byte[0] === NEWLINE;
    // A terminal has echoed the newline.
    if (!isWhole || this.fd === 0) writeAll(2, "\n");
    return isWhole || line.length > 0 ? Buffer.from(line).toString() : undefined;
  }

  async #isReadable(): Promise<boolean> {
    while (!this.destroyed && libc.ppoll(Int32Array.of(this.fd, POLLIN), 1, NO_WAIT, null) <= 0)
      await Bun.sleep(POLL_MILLISECONDS);
    return !this.destroyed;
  }
}

function openTerminal(): number | undefined {
  try {
    return openSync("/dev/tty", "r+");
  } catch {
    return undefined;
  }
}
