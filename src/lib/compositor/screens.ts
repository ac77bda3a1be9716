import { Emitter } from "../base/emitter";
import { UsageError } from "../base/errors";
import { boundingRect, center, nearestPointIn, type Rect } from "../base/geometry";
import {
  type Display,
  type Head,
  type HeadChanges,
  type HeadOwner,
  Output,
  type OutputIdentity,
  type OutputState,
} from "../server/index";
import { MAX_OUTPUTS, MAX_REFRESH, type OutputSpec, objectionTo } from "./output-spec";

/** Clients are told fractional scales in these steps. */
export const SCALE_STEPS = 120;

/** A screen to add. */
export interface ScreenSpec extends OutputSpec {
  /** In hertz; by default the compositor's rate. */
  readonly refresh?: number;
}

/** A screen, which is an output while it is turned on. */
export class Screen implements Head {
  output: Output | null = null;

  /** @internal */
  constructor(
    readonly identity: OutputIdentity,
    public state: OutputState,
  ) {}

  get enabled(): boolean {
    return this.output !== null;
  }
}

/** The screens and their layout. At least one is always on, once there is any. */
export class Screens extends Emitter<{ change: [] }> implements HeadOwner<Screen> {
  readonly #display: Display;
  readonly #refresh: number;
  #screens: readonly Screen[] = [];
  #outputs: readonly Output[] = [];
  #fastestRate = 0;
  #lastNumber = 0;

  /** @internal */
  constructor(display: Display, refresh: number) {
    super();
    this.#display = display;
    this.#refresh = refresh;
  }

  /** Those of the screens that are on, oldest first. */
  get outputs(): readonly Output[] {
    return this.#outputs;
  }

  /** The rectangle around all outputs. */
  get bounds(): Rect {
    return boundingRect(this.#outputs.map(({ area }) => area));
  }

  /** The rate of the fastest output; 0 if any has no steady rate. */
  get refresh(): number {
    return this.#fastestRate;
  }

  heads(): readonly Screen[] {
    return this.#screens;
  }

  /** The output under a rectangle's middle, or else the closest. */
  nearest(rect: Rect): Output {
    const middle = center(rect);
    const distance = ({ area }: Output): number => {
      const point = nearestPointIn([area], middle) ?? middle;
      return Math.hypot(point.x - middle.x, point.y - middle.y);
    };
    return this.#outputs.reduce((best, output) => (distance(output) < distance(best) ? output : best));
  }

  /** Adds a screen, and turns it on. */
  add(spec: ScreenSpec): Screen {
    const objection =
      this.#screens.length < MAX_OUTPUTS ? objectionTo(spec) : `there can be ${MAX_OUTPUTS} outputs at most`;
    if (objection) throw new UsageError(objection);
    const { bounds } = this;
    const { width, height, scale = 1, transform = 0, position = { x: bounds.x + bounds.width, y: bounds.y } } = spec;
    const name = spec.name ?? `HEADLESS-${++this.#lastNumber}`;
    const state = { mode: { width, height, refresh: spec.refresh ?? this.#refresh }, position, scale, transform };
    const screen = new Screen({ name, description: `wltk output ${name}`, make: "wltk", model: "virtual" }, state);
    this.#screens = [...this.#screens, screen];
    this.apply(new Map([[screen, state]]));
    return screen;
  }

  /** Changes a screen's size, scale, position or transform, and turns it on. */
  update(screen: Screen, change: Partial<Omit<OutputSpec, "name">>): void {
    const { mode, ...rest } = screen.state;
    const spec = { ...mode, ...rest, ...change };
    const objection = objectionTo(spec);
    if (objection) throw new UsageError(objection);
    const { width, height, refresh, position, scale, transform } = spec;
    this.apply(new Map([[screen, { mode: { width, height, refresh }, position, scale, transform }]]));
  }

  /** Takes a screen away. Its windows move to another. */
  remove(screen: Screen): void {
    if (!this.test(new Map([[screen, null]]))) throw new UsageError("the last output cannot be removed");
    this.#screens = this.#screens.filter((other) => other !== screen);
    this.apply(new Map([[screen, null]]));
  }

  test(changes: HeadChanges<Screen>): boolean {
    const possible = ({ mode, ...rest }: OutputState): boolean =>
      !objectionTo({ ...mode, ...rest }) && mode.refresh <= MAX_REFRESH;
    const staysOn = (screen: Screen): boolean => (changes.has(screen) ? changes.get(screen) !== null : screen.enabled);
    return this.#screens.some(staysOn) && [...changes.values()].every((state) => !state || possible(state));
  }

  apply(changes: HeadChanges<Screen>): void {
    const retired: Output[] = [];
    for (const [screen, state] of changes) {
      if (state) {
        screen.state = { ...state, scale: Math.round(state.scale * SCALE_STEPS) / SCALE_STEPS };
        screen.output ??= new Output(this.#display, { ...screen.identity, ...screen.state });
        screen.output.update(screen.state);
      } else if (screen.output) {
        retired.push(screen.output);
        screen.output = null;
      }
    }
    this.#outputs = this.#screens.flatMap(({ output }) => output ?? []);
    const rates = this.#outputs.map(({ state }) => state.mode.refresh);
    this.#fastestRate = rates.includes(0) ? 0 : Math.max(0, ...rates);
    for (const output of retired) output.destroy();
    this.emit("change");
  }
}
