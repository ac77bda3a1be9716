import type { WlSeat } from "../../../protocols/wayland";
import { WltkControlV1 } from "../../../protocols/wltk-control-v1";
import { Destroyable } from "../base/lifetime";
import type { WlProxy } from "../client/proxy";
import type { SeatCapability } from "../client/seats";
import { monotonicTime } from "../ffi/libc";
import type { Desktop } from "./desktop";

/** About what fits the buffer that libwayland keeps for a program. One whose socket is full as well is disconnected. */
const EVENTS_PER_BATCH = 128;
/** Only wltk serve tells when a program has read its input. Elsewhere each batch is given this long. */
const BATCH_MILLISECONDS = 24;
/** A seat's first device of a kind is news to programs, which miss its events until they have asked for them. */
const NEW_DEVICE_MILLISECONDS = 250;

/** What the keyboard, the pointer and the touch screen share: a pace that programs can keep up with. */
export abstract class InputDevice extends Destroyable {
  protected readonly desktop: Desktop;
  protected readonly control: WlProxy<WltkControlV1> | undefined;
  #unread = 0;

  protected constructor(desktop: Desktop) {
    super();
    this.desktop = desktop;
    if (desktop.has(WltkControlV1)) this.control = desktop.bind(WltkControlV1, "pace input").destroyWith(this);
    this.control?.on("window", (window) => window.destroy());
  }

  /** Resolves with the device that `create` makes, once programs can hear it. */
  protected static async plugIn<T extends InputDevice>(
    desktop: Desktop,
    capability: SeatCapability,
    create: (seat: WlProxy<WlSeat>) => T,
  ): Promise<T> {
    const seat = await desktop.seat();
    const isFirst = !seat.state.capabilities.includes(capability);
    const device = create(seat.proxy);
    await desktop.sync();
    if (isFirst) await desktop.sleep(NEW_DEVICE_MILLISECONDS);
    return device;
  }

  /** Counts an event that is being sent, and gives its time stamp. */
  protected stamp(): number {
    this.#unread++;
    return monotonicTime() >>> 0;
  }

  /** Drains if a batch is full. */
  protected async keepPace(): Promise<void> {
    if (this.#unread >= EVENTS_PER_BATCH) await this.drain();
  }

  /** Resolves once the program has read what was sent, or where that cannot be known, has had time to. */
  protected async drain(): Promise<void> {
    this.#unread = 0;
    if (this.control) {
      await this.desktop.wait(this.control.drain().next("done"), "the program to read its input");
    } else {
      await this.desktop.sync();
      await this.desktop.sleep(BATCH_MILLISECONDS);
    }
  }
}
