import { WltkError } from "../base/errors";
import type { Rect } from "../base/geometry";
import type { OutputSpec } from "../compositor/output-spec";
import type { Screen } from "../compositor/screens";
import { captureScreen } from "../desktop/screenshot";
import type { Image } from "../image/image";
import { logicalArea } from "../server/index";
import { type PictureOptions, toOutputSpec } from "./options";
import type { Stage } from "./stage";

/** One of a session's screens. Each change resolves once the programs have heard of it. */
export class Output {
  readonly #stage: Stage;
  readonly #screen: Screen;

  constructor(stage: Stage, screen: Screen) {
    this.#stage = stage;
    this.#screen = screen;
  }

  get name(): string {
    return this.#screen.identity.name;
  }

  /** The logical rectangle that it covers on the desktop. */
  get geometry(): Rect {
    return logicalArea(this.#screen.state);
  }

  get scale(): number {
    return this.#screen.state.scale;
  }

  /** Changes its size in pixels, scale, position or transform. Text, such as `"800x600@2"`, sets size and scale. */
  update(change: string | Partial<Omit<OutputSpec, "name">>): Promise<void> {
    return this.#change(`change ${this} to ${JSON.stringify(change)}`, (screen) =>
      this.#stage.compositor.screens.update(screen, typeof change === "string" ? toOutputSpec(change) : change),
    );
  }

  /** Unplugs it. Its windows move to another. */
  remove(): Promise<void> {
    return this.#change(`remove ${this}`, (screen) => this.#stage.compositor.screens.remove(screen));
  }

  /** A picture of it as it is now. */
  screenshot(options?: PictureOptions): Promise<Image> {
    const take = (): Promise<Image> => captureScreen(this.#stage.desktop, { part: this.#plugged().identity.name });
    return this.#stage.screenshot(`${this}`, take, options);
  }

  toString(): string {
    return `output ${this.name}`;
  }

  #change(title: string, apply: (screen: Screen) => void): Promise<void> {
    return changeOutputs(this.#stage, title, () => {
      this.#plugged();
      apply(this.#screen);
    });
  }

  #plugged(): NonNullable<Screen["output"]> {
    if (!this.#screen.output) throw new WltkError("no-output", `${this} has been removed`);
    return this.#screen.output;
  }
}

/** A step that changes the outputs. */
export function changeOutputs<T>(stage: Stage, title: string, change: () => T): Promise<T> {
  return stage.act(title, async () => {
    const result = change();
    await stage.delivered();
    return result;
  });
}
