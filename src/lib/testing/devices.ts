import { Clipboard } from "../desktop/clipboard";
import type { Desktop } from "../desktop/desktop";
import { Keyboard } from "../desktop/keyboard";
import { Pointer } from "../desktop/pointer";
import { Touch } from "../desktop/touch";

interface Kinds {
  keyboard: Keyboard;
  pointer: Pointer;
  touch: Touch;
  clipboard: Clipboard;
}

const MAKERS: { [Kind in keyof Kinds]: { create(desktop: Desktop): Promise<Kinds[Kind]> } } = {
  keyboard: Keyboard,
  pointer: Pointer,
  touch: Touch,
  clipboard: Clipboard,
};

/** A session's virtual devices, each plugged in at its first use. They end with its connection. */
export class Devices {
  readonly #desktop: Desktop;
  readonly #plugged = new Map<keyof Kinds, Promise<Kinds[keyof Kinds]>>();
  #queue: Promise<unknown> = Promise.resolve();

  constructor(desktop: Desktop) {
    this.#desktop = desktop;
  }

  get<Kind extends keyof Kinds>(kind: Kind): Promise<Kinds[Kind]> {
    const plugIn = async (): Promise<Kinds[Kind]> =>
      (await MAKERS[kind].create(this.#desktop)).destroyWith(this.#desktop.connection) as Kinds[Kind];
    const device = this.#plugged.get(kind) ?? plugIn();
    this.#plugged.set(kind, device);
    return device as Promise<Kinds[Kind]>;
  }

  /** Runs `work` after all that came before, since there is one seat. If it fails, no key or button stays down. */
  inTurn(work: () => Promise<void>): Promise<void> {
    const turn = this.#queue.then(work);
    this.#queue = turn.catch(() => this.#releaseAll());
    return turn;
  }

  async #releaseAll(): Promise<void> {
    for (const kind of ["keyboard", "pointer", "touch"] as const) {
      const device = this.#plugged.get(kind);
      this.#plugged.delete(kind);
      (await device?.catch(() => undefined))?.destroy();
    }
  }
}
