import { HEADER_SIZE } from "../message";

const NOTHING = Buffer.alloc(0);

/** Cuts one direction of a connection into messages, however its bytes arrive. */
export class MessageSplitter {
  #rest: Buffer = NOTHING;
  /** Set by a size that no message can have, after which there is no telling where the next one starts. */
  lost = false;

  /**
   * Calls `each` with every message that `chunk` completes, as a range of bytes on loan.
   * Returns the bytes that cannot be cut up, which are none until the splitter is `lost`.
   */
  push(chunk: Buffer, each: (bytes: Buffer, start: number, end: number) => void): Buffer {
    if (this.lost) return chunk;
    const bytes = this.#rest.length === 0 ? chunk : Buffer.concat([this.#rest, chunk]);
    this.#rest = NOTHING;
    let start = 0;
    while (bytes.length - start >= HEADER_SIZE) {
      const size = bytes.readUInt16LE(start + 6);
      this.lost = size < HEADER_SIZE;
      if (this.lost) return bytes.subarray(start);
      if (start + size > bytes.length) break;
      each(bytes, start, start + size);
      start += size;
    }
    if (start < bytes.length) this.#rest = Buffer.from(bytes.subarray(start));
    return NOTHING;
  }
}
