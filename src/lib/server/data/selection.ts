import { Emitter } from "../../base/emitter";
import { type Destroyable, Slot } from "../../base/lifetime";

/** Data on offer, from a client or from the compositor itself. It is withdrawn when it is destroyed. */
export interface DataSource extends Pick<Destroyable, "onDestroy" | "destroyed"> {
  readonly mimeTypes: ReadonlySet<string>;
  /** Has the data written to `fd`, which is on loan for the length of this call. */
  transfer(mimeType: string, fd: number): void;
  /** It was replaced, and will not be asked again. */
  cancel(): void;
}

/** A clipboard: the ordinary one, or the primary selection. */
export class Selection extends Emitter<{ change: [source: DataSource | null] }> {
  readonly #source = new Slot<DataSource>(() => this.emit("change", null));

  get source(): DataSource | null {
    return this.#source.value;
  }

  /** A source that is destroyed already, having been cancelled, changes nothing. */
  set source(source: DataSource | null) {
    const previous = this.source;
    if (source === previous || source?.destroyed) return;
    this.#source.value = source;
    previous?.cancel();
    this.emit("change", this.source);
  }
}
