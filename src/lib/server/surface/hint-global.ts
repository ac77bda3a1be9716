import type { Shape } from "../../protocol/interface";
import { Global } from "../core/global";
import type { BufferedState } from "./buffered-state";
import type { Surface } from "./surface";

/** A hint, and the object that it was given through. */
type Given<Hint> = { readonly hint: Hint | null; readonly giver?: object } | null;

/** A global through which clients say one thing about each of their surfaces. `change` comes when that takes effect. */
export class HintGlobal<S extends Shape, Hint> extends Global<S, { change: [surface: Surface] }> {
  readonly #buffered = new WeakMap<Surface, BufferedState<Given<Hint>>>();
  readonly #immediate = new WeakMap<Surface, Given<Hint>>();

  /** What is in effect for a surface, if anything. */
  of(surface: Surface): Hint | null {
    return (this.#buffered.get(surface)?.current ?? this.#immediate.get(surface))?.hint ?? null;
  }

  /** For a hint that is double-buffered. */
  protected setAtCommit(surface: Surface, hint: Hint | null, giver?: object): void {
    if (!surface.destroyed) (this.#buffered.get(surface) ?? this.#addState(surface)).set({ hint, giver });
  }

  /** For a hint that is not. */
  protected setNow(surface: Surface, hint: Hint | null, giver?: object): void {
    this.#immediate.set(surface, { hint, giver });
    if (!surface.destroyed) this.emit("change", surface);
  }

  /** Takes back at once what was given through an object. What another has given since stays. */
  protected withdraw(surface: Surface, giver: object): void {
    const before = this.of(surface);
    this.#buffered.get(surface)?.revise((given) => (given?.giver === giver ? null : given));
    if (this.#immediate.get(surface)?.giver === giver) this.#immediate.delete(surface);
    if (this.of(surface) !== before && !surface.destroyed) this.emit("change", surface);
  }

  #addState(surface: Surface): BufferedState<Given<Hint>> {
    const state = surface.addState<Given<Hint>>(null);
    this.#buffered.set(surface, state);
    surface.on("commit", (commit) => commit.has(state) && this.emit("change", surface));
    return state;
  }
}
