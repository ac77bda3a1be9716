import { UsageError, WltkError } from "../base/errors";
import { addPoints, type Point, type Rect } from "../base/geometry";
import type { Action } from "../desktop/actions";
import { describeWindow } from "../desktop/describe";
import type { Truthy } from "../desktop/driver";
import { usesKeyboard } from "../desktop/performer";
import { captureWindow, cropScreen } from "../desktop/screenshot";
import type { LiveWindow } from "../drivers/embedded/index";
import type { Image } from "../image/image";
import { diedError, watchForExit } from "./deaths";
import type { Internals } from "./internals";
import type { WaitOptions } from "./options";
import type { Stage } from "./stage";

/** What lies behind a window or a popup: the steps that need it open, and say what became of it if it is not. */
export class TargetCore implements Internals {
  /** @param owner For a popup, its window. */
  constructor(
    readonly stage: Stage,
    readonly live: LiveWindow,
    readonly owner: LiveWindow = live,
  ) {}

  get id(): number {
    return this.live.info.id;
  }

  get geometry(): Rect {
    return this.live.info.geometry as Rect;
  }

  toString(): string {
    return `${this.owner === this.live ? "" : "a popup of "}${describeWindow(this.owner.info)}`;
  }

  /** A popup is shown with what lies behind its corners. */
  async picture(): Promise<Image> {
    const { desktop } = this.stage;
    this.#assertOpen();
    return await (this.owner === this.live
      ? captureWindow(desktop, this.live.info)
      : cropScreen(desktop, this.geometry));
  }

  /** A step that carries out the action that `make` gives, unless that finds fault with its arguments. */
  perform(title: string, make: () => Action, { at, delay }: { at?: Point; delay?: number } = {}): Promise<void> {
    const { performer } = this.stage;
    const send = async (): Promise<void> => {
      const action = make();
      if (usesKeyboard(action)) await performer.assertGetsKeys(this.id);
      await performer.run(action, { window: this.id, delay });
    };
    return this.input(title, send, at);
  }

  /** A step that raises the window and sends input. The program may answer by closing the window, or by exiting. */
  input(title: string, send: () => Promise<void>, at?: Point): Promise<void> {
    const { stage } = this;
    const awaited = `${this} to take its input`;
    const deliver = async (): Promise<void> => {
      const exited = watchForExit(stage, this.live);
      await this.whileOpen(awaited, async () => {
        await stage.during(stage.windows.raise(this.id), `${this} to answer`);
        this.forgetFrames();
        await send();
      });
      const program = await exited();
      if (program?.signal) throw diedError(program, awaited);
    };
    const options = { at: at && addPoints(this.geometry, at) };
    return stage.act(`${title} in ${this}`, () => stage.devices.inTurn(deliver), options);
  }

  /** Keeps what was drawn so far, even what is still on its way, from counting as the window's next frame. */
  forgetFrames(): void {
    this.stage.wiretap.catchUp();
    this.owner.hasDrawn = false;
  }

  /** A step that waits for something of it. */
  waitFor<T>(probe: () => T, awaited: string, options?: WaitOptions): Promise<Truthy<T>> {
    const probeIfOpen = (): T => {
      this.#assertOpen();
      return probe();
    };
    const wait = (): Promise<Truthy<T>> => this.stage.until(probeIfOpen, awaited, options);
    return this.stage.act(`wait for ${awaited}`, () => this.whileOpen(awaited, wait));
  }

  /** Runs work that needs it open. If it fails for want of that, the error says what became of it. */
  async whileOpen<T>(awaited: string, work: () => Promise<T>): Promise<T> {
    const exited = watchForExit(this.stage, this.live);
    try {
      this.#assertOpen();
      return await work();
    } catch (error) {
      if (!this.live.closed || error instanceof UsageError) throw error;
      const program = await exited();
      if (program) throw diedError(program, awaited);
      throw new WltkError("closed", `${this} closed while waiting for ${awaited}`);
    }
  }

  #assertOpen(): void {
    if (this.live.closed) throw new WltkError("closed", `${this} has closed`);
  }
}
