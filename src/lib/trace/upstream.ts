import { Destroyable } from "../base/lifetime";
import type { Fd } from "../ffi/fd";
import { FdWatch } from "../ffi/watcher";
import { openDisplay } from "../process/display-address";

const RETRY_MILLISECONDS = 100;

/** A running compositor, as a source of connections for the clients that are traced. */
export class Upstream extends Destroyable<{ lost: [error: unknown] }> {
  readonly #display: string | undefined;
  /** Made ahead to learn whether the compositor is there, and then given to the next client. */
  #spare: Fd | null;
  #watch: FdWatch | null = null;
  #retry: Timer | undefined;
  /** WAYLAND_SOCKET is one connection, and says nothing of where to get another. */
  readonly #inherited: boolean;

  /** Throws `no-compositor` if there is none. */
  constructor(display?: string) {
    super();
    this.#display = display;
    this.#inherited = display === undefined && Boolean(process.env.WAYLAND_SOCKET);
    this.#spare = openDisplay(display);
    this.onDestroy(() => this.#takeSpare()?.close());
    this.onDestroy(() => clearTimeout(this.#retry));
  }

  connect(): Fd {
    const watching = this.#watch !== null;
    const socket = this.#takeSpare() ?? openDisplay(this.#display);
    if (watching && !this.#inherited) this.watch();
    return socket;
  }

  /** Emits `lost` once the compositor has gone. That takes an idle connection to it. */
  watch(): void {
    try {
      this.#spare ??= openDisplay(this.#display);
    } catch (error) {
      this.emit("lost", error);
      return;
    }
    const onHangup = (): void => {
      this.#takeSpare()?.close();
      // It may have dropped only this connection, or be on its way out with its socket still open.
      this.#retry = setTimeout(() => this.watch(), RETRY_MILLISECONDS);
    };
    this.#watch = new FdWatch(this.#spare.number, onHangup, { interest: 0 });
  }

  #takeSpare(): Fd | null {
    const spare = this.#spare;
    this.#watch?.destroy();
    [this.#spare, this.#watch] = [null, null];
    return spare;
  }
}
