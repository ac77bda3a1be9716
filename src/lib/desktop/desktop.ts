import { WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import { withTimeout } from "../base/time";
import type { Ability, Desktop, Driver, Truthy, UntilOptions } from "./driver";
import type { Parts } from "./parts";

export const DEFAULT_TIMEOUT = 10_000;

/** Each completes "cannot ...". */
const PURPOSES: Readonly<Record<Ability, string>> = {
  outputs: "list outputs",
  capture: "capture the screen",
  captureWindow: "capture a window",
  input: "send input",
  keyboard: "press keys",
  pointer: "move the pointer",
  touch: "touch",
  pointerPosition: "find where the pointer is",
  clipboard: "use the clipboard",
  windows: "list windows",
  geometry: "find where a window is",
  focus: "focus a window",
  close: "close a window",
  maximize: "maximize a window",
  fullscreen: "make a window fullscreen",
  minimize: "minimize a window",
  restore: "restore a window",
  move: "move a window",
  resize: "resize a window",
};

/** The desktop has no way to do what was asked. */
export class UnsupportedError extends WltkError {
  override name = "UnsupportedError";

  /** @param purpose Completes "cannot ...". */
  constructor(purpose: string, reason: string) {
    super("unsupported", `cannot ${purpose}: ${reason}`);
  }
}

/** Puts a desktop together. Each part comes from the first driver that has it. */
export function createDesktop(drivers: readonly Driver[], { timeout = DEFAULT_TIMEOUT } = {}): Desktop {
  return new DesktopOfDrivers(drivers, timeout);
}

class DesktopOfDrivers extends Destroyable<{ wake: [] }> implements Desktop {
  readonly #drivers: readonly Driver[];
  readonly #opened = new Map<keyof Parts, Promise<unknown>>();

  constructor(
    drivers: readonly Driver[],
    readonly timeout: number,
  ) {
    super();
    this.#drivers = drivers;
    for (const driver of drivers) {
      driver.on("change", () => this.wake());
      this.onDestroy(() => driver.destroy());
    }
    for (const driver of drivers) this.destroyWith(driver);
  }

  driverOf(name: keyof Parts): Driver | undefined {
    return this.#drivers.find(({ parts }) => parts[name]);
  }

  async part<Name extends keyof Parts>(name: Name): Promise<Parts[Name]> {
    const open = this.driverOf(name)?.parts[name];
    if (!open) throw this.unsupported(name);
    if (this.destroyed) throw this.#endError();
    const part = this.#opened.getOrInsertComputed(name, () => open(this));
    return (await this.#unlessEnded(part)) as Parts[Name];
  }

  unsupported(ability: Ability): Error {
    const reasons = this.#drivers.flatMap((driver) => driver.whyNot?.(ability) ?? []);
    return new UnsupportedError(PURPOSES[ability], reasons.join("; ") || "this desktop has no way to");
  }

  async sync(timeout?: number): Promise<void> {
    await this.wait(Promise.all(this.#drivers.map((driver) => driver.sync())), "the compositor to answer", timeout);
  }

  wait<T>(work: Promise<T>, awaited: string, timeout = this.timeout): Promise<T> {
    return this.#unlessEnded(work, (guarded) => withTimeout(guarded, timeout, awaited));
  }

  async until<T>(probe: () => T, awaited: string, { timeout, poll }: UntilOptions = {}): Promise<Truthy<T>> {
    let [isOver, wakes, resume] = [false, 0, (): void => {}];
    const wake = (): void => {
      wakes++;
      resume();
    };
    const unsubscribe = this.on("wake", wake);
    const timer = poll === undefined ? undefined : setInterval(() => resume(), poll);
    const look = async (): Promise<unknown> => {
      while (!isOver) {
        const seen = wakes;
        const result = await probe();
        if (result) return result;
        await new Promise<void>((resolve) => {
          resume = resolve;
          // A probe that itself causes a change must not keep timers and sockets from being served.
          if (wakes !== seen) setImmediate(resolve);
        });
      }
    };
    try {
      return (await this.wait(look(), awaited, timeout)) as Truthy<T>;
    } finally {
      isOver = true;
      unsubscribe();
      clearInterval(timer);
    }
  }

  wake(): void {
    this.emit("wake");
  }

  async sleep(milliseconds: number): Promise<void> {
    const over = Promise.withResolvers<void>();
    const timer = setTimeout(over.resolve, milliseconds);
    await this.#unlessEnded(over.promise).finally(() => clearTimeout(timer));
  }

  async #unlessEnded<T>(work: Promise<T>, bound = (guarded: Promise<T>) => guarded): Promise<T> {
    const ended = Promise.withResolvers<never>();
    const unwatch = this.onDestroy(() => ended.reject(this.#endError()));
    try {
      return await bound(Promise.race([ended.promise, work]));
    } finally {
      unwatch();
    }
  }

  #endError(): Error {
    const error = this.#drivers.find((driver) => driver.error)?.error;
    return error ?? new WltkError("destroyed", "the connection to the compositor was closed");
  }
}
