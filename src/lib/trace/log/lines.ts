import { detectEncoding } from "../../base/text";

/** In characters: room for the longest message that the wire allows, written as JSON. */
export const MAX_LINE_LENGTH = 2 ** 20;

/** Cuts a stream of UTF-8 or UTF-16 into lines, and never holds more than one. */
export class LineSplitter {
  readonly #each: (line: string | null) => void;
  #decoder: TextDecoder | undefined;
  #head: Uint8Array = new Uint8Array(0);
  /** Null while it skips the rest of a line that is too long. */
  #partial: string | null = "";
  #afterReturn = false;

  /** @param each Gets every line without its ending, and null for one over the limit. */
  constructor(each: (line: string | null) => void) {
    this.#each = each;
  }

  push(chunk: Uint8Array): void {
    const bytes = this.#decoder ? chunk : Buffer.concat([this.#head, chunk]);
    if (!this.#decoder && bytes.length < 2) {
      this.#head = bytes;
      return;
    }
    this.#decoder ??= new TextDecoder(detectEncoding(bytes) as Bun.Encoding);
    this.#split(this.#decoder.decode(bytes, { stream: true }));
  }

  end(): void {
    this.#split(this.#decoder?.decode() ?? Buffer.from(this.#head).toString());
    if (this.#partial !== "") this.#each(this.#partial);
  }

  #split(decoded: string): void {
    if (decoded === "") return;
    const text = this.#afterReturn && decoded.startsWith("\n") ? decoded.slice(1) : decoded;
    this.#afterReturn = text.endsWith("\r");
    const lines = text.includes("\r") ? text.split(/\r\n?|\n/) : text.split("\n");
    const last = lines.pop() as string;
    for (const line of lines) {
      this.#each(this.#extended(line));
      this.#partial = "";
    }
    this.#partial = this.#extended(last);
  }

  #extended(text: string): string | null {
    return this.#partial === null || this.#partial.length + text.length > MAX_LINE_LENGTH ? null : this.#partial + text;
  }
}
