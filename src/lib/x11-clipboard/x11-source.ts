import { duplicate } from "../ffi/fd";
import { PipeWriter } from "../ffi/pipe-writer";
import { Atom, CURRENT_TIME } from "../ffi/x11/window";
import { type DataSource, Destroyable, LIMITS } from "../server/index";
import type { Context } from "./context";
import { decodeText } from "./text";
import { Transfer } from "./transfer";

/** What Wayland programs call UTF-8 text, the best first. */
export const TEXT_TYPES = ["text/plain;charset=utf-8", "UTF8_STRING", "text/plain"];

/** A selection that an X11 program owns, as Wayland programs see it. */
export class X11Source extends Destroyable implements DataSource {
  readonly mimeTypes: ReadonlySet<string>;
  /** When the data is said to be wanted, on the server's clock. Qt tells its drags apart by this. */
  time: number = CURRENT_TIME;
  readonly #context: Context;
  readonly #selection: number;
  /** The X11 target for each MIME type. */
  readonly #targets: ReadonlyMap<string, number>;

  private constructor(context: Context, selection: number, targets: ReadonlyMap<string, number>) {
    super();
    this.#context = context;
    this.#selection = selection;
    this.#targets = targets;
    this.mimeTypes = new Set(targets.keys());
    this.destroyWith(context.connection);
  }

  /** Asks the owner of a selection what it offers. */
  static async query(context: Context, selection: number): Promise<X11Source> {
    return await X11Source.of(context, selection, await listTargets(context, selection));
  }

  /** For a selection whose targets are known. */
  static async of(context: Context, selection: number, listed: readonly number[]): Promise<X11Source> {
    const { atoms, connection } = context;
    const offered = listed.slice(0, LIMITS.mimeTypes);
    const text = [atoms.UTF8_STRING, atoms.COMPOUND_TEXT, Atom.STRING].find((target) => offered.includes(target));
    const targets = new Map(text ? TEXT_TYPES.map((mimeType) => [mimeType, text]) : []);
    const names = await Promise.all(offered.map((target) => connection.atomName(target)));
    for (const [index, name] of names.entries()) {
      if (name && isMimeType(name) && !targets.has(name)) targets.set(name, offered[index] as number);
    }
    return new X11Source(context, selection, targets);
  }

  /** Whether a source stands for a program of this X server, and not of another that is bridged too. */
  static isFrom({ connection }: Context, source: DataSource | null): boolean {
    return source instanceof X11Source && source.#context.connection === connection;
  }

  transfer(mimeType: string, fd: number): void {
    const target = this.#targets.get(mimeType);
    if (target === undefined) return;
    this.#paste(target, TEXT_TYPES.includes(mimeType), fd).catch((error) => this.#context.onError(error));
  }

  cancel(): void {
    this.destroy();
  }

  async #paste(target: number, isText: boolean, fd: number): Promise<void> {
    const { atoms, connection } = this.#context;
    using pipe = duplicate(fd);
    using transfer = new Transfer(this.#context);
    const content = await transfer.fetch(this.#selection, target, this.time);
    if (!content) return;
    const recode = isText && content.type !== atoms.UTF8_STRING;
    new PipeWriter(pipe, recode ? Buffer.from(decodeText(content, atoms)) : content.bytes).destroyWith(connection);
  }
}

/** An owner that will not say is taken to have plain text, as the oldest have. */
async function listTargets(context: Context, selection: number): Promise<number[]> {
  using transfer = new Transfer(context);
  const list = await transfer.fetch(selection, context.atoms.TARGETS);
  if (!list) return [Atom.STRING];
  const length = Math.min(list.bytes.length >> 2, LIMITS.mimeTypes);
  return Array.from({ length }, (_, index) => list.bytes.readUInt32LE(4 * index));
}

function isMimeType(name: string): boolean {
  return /^[ -~]+\/[ -~]+$/.test(name) && name.length <= LIMITS.textBytes;
}
