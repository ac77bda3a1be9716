import { WltkError } from "../base/errors";
import { contains, type Point } from "../base/geometry";
import { Destroyable } from "../base/lifetime";
import { formatPoint } from "../base/notation";
import { describeOutputs } from "./describe";
import type { Desktop } from "./driver";
import type { Device, Handle, InputPart } from "./parts";

/** What libinput reports for one notch of a wheel. */
export const DISTANCE_PER_NOTCH = 15;

/** About what fits the buffer that libwayland keeps for a program. One whose socket is full as well is disconnected. */
const EVENTS_PER_BATCH = 128;
/** Where the desktop does not tell when a program has read its input, each batch is given this long. */
const BATCH_MILLISECONDS = 24;

/** For drivers: what every device has, for one that lasts as long as `owner`. */
export function deviceOf(owner: Handle, warmUp = 0): Device {
  return {
    warmUp,
    destroy: () => owner.destroy(),
    onDestroy: (hook) => owner.onDestroy(hook),
    [Symbol.dispose]: () => owner.destroy(),
  };
}

/** A compositor would move such a point to the nearest edge, and the click would land on something else. */
export async function assertOnScreen(desktop: Desktop, point: Point): Promise<void> {
  const outputs = (await desktop.part("outputs")).list();
  if (outputs.some((output) => contains(output, point))) return;
  throw new WltkError("off-screen", `${formatPoint(point)} is outside every output; ${describeOutputs(outputs)}`);
}

/** What the keyboard, the pointer and the touch screen share: a pace that programs can keep up with. */
export abstract class InputDevice<D extends Device> extends Destroyable {
  protected readonly desktop: Desktop;
  protected readonly input: InputPart;
  protected readonly device: D;
  #isUnplugged = false;
  #unread = 0;

  /** Takes `device`. */
  constructor(desktop: Desktop, input: InputPart, device: D) {
    super();
    this.desktop = desktop;
    this.input = input;
    this.device = device;
    this.onDestroy(() => {
      if (!this.#isUnplugged) this.releaseAll();
      device.destroy();
    });
    device.onDestroy(() => {
      this.#isUnplugged = true;
      this.destroy();
    });
  }

  /** Resolves once programs can hear it. */
  async warmUp(): Promise<void> {
    await this.desktop.sync();
    if (this.device.warmUp > 0) await this.desktop.sleep(this.device.warmUp);
  }

  /** Lets go of every key or button that it holds. */
  protected releaseAll(): void {}

  /** Sends one event. */
  protected send(event: (device: D) => void): void {
    if (this.#isUnplugged) throw new WltkError("destroyed", "the input device was unplugged");
    this.#unread++;
    event(this.device);
  }

  /** Drains if a batch is full. */
  protected async keepPace(): Promise<void> {
    if (this.#unread >= EVENTS_PER_BATCH) await this.drain();
  }

  /** Resolves once the program has read what was sent, or where that cannot be known, has had time to. */
  protected async drain(): Promise<void> {
    this.#unread = 0;
    if (this.input.delivered) {
      await this.desktop.wait(this.input.delivered(), "the program to read its input");
    } else {
      await this.desktop.sync();
      await this.desktop.sleep(BATCH_MILLISECONDS);
    }
  }
}
