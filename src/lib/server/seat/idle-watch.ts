import { Destroyable } from "../../base/lifetime";
import * as internal from "../core/internal";

interface IdleWatchEvents {
  /** The client wants the time to count from now. */
  restart: [];
}

/** A client's wish to hear when the user has been away for some time, and when they are back. */
export class IdleWatch extends Destroyable<IdleWatchEvents> {
  readonly #tell: (idle: boolean) => void;
  #idle = false;

  /** @internal */
  constructor(
    /** In milliseconds. */
    readonly timeout: number,
    /** Whether an idle inhibitor, such as a video player's, holds it off. */
    readonly inhibitable: boolean,
    tell: (idle: boolean) => void,
  ) {
    super();
    this.#tell = tell;
  }

  get idle(): boolean {
    return this.#idle;
  }

  /** The client is told of each change. */
  set idle(idle: boolean) {
    if (idle === this.#idle || this.destroyed) return;
    this.#idle = idle;
    this.#tell(idle);
  }

  [internal.restart](): void {
    this.idle = false;
    this.emit("restart");
  }
}
