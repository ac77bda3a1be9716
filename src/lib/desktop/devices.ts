import { Destroyable } from "../base/lifetime";
import { Clipboard } from "./clipboard";
import type { Desktop } from "./driver";
import type { InputDevice } from "./input-device";
import type { Keyboard } from "./keyboard";
import type { Device, InputPart } from "./parts";
import { Pointer } from "./pointer";
import { Touch } from "./touch";

type Kind = "keyboard" | "pointer" | "touch";
type DeviceOf<K extends Kind> = Awaited<ReturnType<NonNullable<InputPart[K]>>>;

/** A desktop's input devices, each plugged in at its first use. Destroying this releases whatever they hold. */
export class Devices extends Destroyable {
  readonly #desktop: Desktop;
  readonly #plugged = new Map<Kind, Promise<unknown>>();
  /** The devices end with it. */
  #socket = new Destroyable().destroyWith(this);
  #clipboard: Promise<Clipboard> | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(desktop: Desktop) {
    super();
    this.#desktop = desktop;
  }

  /** @param expected Text that is going to be typed, if known: the first keymap then has keys for it. */
  keyboard(expected = ""): Promise<Keyboard> {
    return this.#plugIn("keyboard", async (input, device): Promise<Keyboard> => {
      // Loaded only now, since their tables take a while to build and a click needs neither.
      if ("setKeymap" in device) {
        const { OwnKeymapKeyboard }: typeof import("./keyboard-own-keymap") = require("./keyboard-own-keymap");
        return new OwnKeymapKeyboard(this.#desktop, input, device).start(expected);
      }
      const { UserLayoutKeyboard }: typeof import("./keyboard-user-layout") = require("./keyboard-user-layout");
      return new UserLayoutKeyboard(this.#desktop, input, device);
    });
  }

  pointer(): Promise<Pointer> {
    return this.#plugIn("pointer", async (input, device) => new Pointer(this.#desktop, input, device));
  }

  touch(): Promise<Touch> {
    return this.#plugIn("touch", async (input, device) => new Touch(this.#desktop, input, device));
  }

  clipboard(): Promise<Clipboard> {
    this.#clipboard ??= Clipboard.open(this.#desktop);
    return this.#clipboard;
  }

  /** What typing has put back in the selections, if it had to paste. */
  async restoredSelections(): Promise<Clipboard["restored"] | undefined> {
    return (await this.#clipboard?.catch(() => undefined))?.restored;
  }

  /** Runs `work` after all that came before, since there is one seat. If it fails, no key or button stays down. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const turn = this.#queue.then(work);
    this.#queue = turn.catch(() => {
      this.#socket.destroy();
      this.#socket = new Destroyable().destroyWith(this);
      this.#plugged.clear();
    });
    return turn;
  }

  #plugIn<K extends Kind, T extends InputDevice<Device>>(
    kind: K,
    wrap: (input: InputPart, device: DeviceOf<K>) => Promise<T>,
  ): Promise<T> {
    const [desktop, socket] = [this.#desktop, this.#socket];
    const plugIn = async (): Promise<T> => {
      const input = desktop.driverOf("input") && (await desktop.part("input"));
      const plugging: Promise<Device> | undefined = input?.[kind]?.();
      if (!input || !plugging) throw desktop.unsupported(kind);
      const device = await desktop.wait(plugging, `the desktop to plug in a ${kind}`);
      // This unplugs a device whose wrapper has failed. Otherwise the wrapper goes first, and releases what is held.
      socket.onDestroy(() => device.destroy());
      const wrapped = (await wrap(input, device as DeviceOf<K>)).destroyWith(socket);
      await wrapped.warmUp();
      return wrapped;
    };
    return this.#plugged.getOrInsertComputed(kind, plugIn) as Promise<T>;
  }
}
