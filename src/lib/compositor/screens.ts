import { Emitter } from "../base/emitter";
import { UsageError } from "../base/errors";
import { boundingRect, center, nearestPointIn, type Rect, sameSize } from "../base/geometry";
import {
  type Display,
  type Head,
  type HeadChanges,
  type HeadOwner,
  Output,
  type OutputIdentity,
  type OutputMode,
  type OutputState,
} from "../server/index";
import { MAX_OUTPUTS, MAX_REFRESH, type OutputSpec, objectionTo } from "./output-spec";

/** Clients are told fractional scales in these steps. */
export const SCALE_STEPS = 120;

/** What programs assume where they are told nothing, and so what a screen that is no real monitor claims. */
const DEFAULT_DPI = 96;

/** A screen to add. */
export interface ScreenSpec extends OutputSpec, Partial<Omit<OutputIdentity, "name">> {
  /** In hertz; by default the compositor's rate. */
  readonly refresh?: number;
  /** The only modes that it can have, the preferred one first. By default it can have any. */
  readonly modes?: readonly OutputMode[];
  /** Whether a change to one of those modes would work now. */
  readonly testMode?: (mode: OutputMode) => boolean;
}

/** A screen, which is an output while it is turned on. */
export class Screen implements Head {
  output: Output | null = null;
  /** The only modes that it can have, the preferred one first; none if it can have any. */
  readonly modes: readonly OutputMode[];
  readonly #testMode: ScreenSpec["testMode"];

  /** @internal */
  constructor(
    readonly identity: OutputIdentity,
    public state: OutputState,
    { modes = [], testMode }: ScreenSpec,
  ) {
    this.modes = modes;
    this.#testMode = testMode;
    this.state = { ...state, mode: this.nearestMode(state.mode) ?? state.mode };
  }

  get enabled(): boolean {
    return this.output !== null;
  }

  /** Its mode of the wanted size with the nearest rate, if it has one of that size. */
  nearestMode(wanted: OutputMode): OutputMode | undefined {
    return this.modes.length > 0 ? nearestMode(this.modes, wanted) : wanted;
  }

  /** Whether it could change to the nearest mode now. */
  accepts(wanted: OutputMode): boolean {
    const mode = this.nearestMode(wanted);
    if (!mode) return false;
    return (this.enabled && mode === this.state.mode) || (this.#testMode?.(mode) ?? true);
  }
}

/** Among modes, the one of the wanted size with the nearest rate. Of two as near, the first. */
export function nearestMode<Mode extends OutputMode>(modes: readonly Mode[], wanted: OutputMode): Mode | undefined {
  const distance = ({ refresh }: Mode): number => Math.abs(refresh - wanted.refresh);
  return modes.filter((mode) => sameSize(mode, wanted)).sort((a, b) => distance(a) - distance(b))[0];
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
    const { description = `wltk output ${name}`, make = "wltk", model = "virtual", physicalSize } = spec;
    const screen = new Screen({ name, description, make, model, ...(physicalSize && { physicalSize }) }, state, spec);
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
    if (!screen.accepts({ width, height, refresh })) {
      throw new UsageError(`${screen.identity.name} cannot show ${width}x${height}`);
    }
    this.apply(new Map([[screen, { mode: { width, height, refresh }, position, scale, transform }]]));
  }

  /** Takes a screen away. Its windows move to another. */
  remove(screen: Screen): void {
    if (!this.test(new Map([[screen, null]]))) throw new UsageError("the last output cannot be removed");
    this.#screens = this.#screens.filter((other) => other !== screen);
    this.apply(new Map([[screen, null]]));
  }

  test(changes: HeadChanges<Screen>): boolean {
    const possible = (screen: Screen, { mode, ...rest }: OutputState): boolean =>
      !objectionTo({ ...mode, ...rest }) && mode.refresh <= MAX_REFRESH && screen.accepts(mode);
    const staysOn = (screen: Screen): boolean => (changes.has(screen) ? changes.get(screen) !== null : screen.enabled);
    return this.#screens.some(staysOn) && [...changes].every(([screen, state]) => !state || possible(screen, state));
  }

  apply(changes: HeadChanges<Screen>): void {
    const retired: Output[] = [];
    for (const [screen, state] of changes) {
      if (state) {
        const mode = screen.nearestMode(state.mode) ?? screen.state.mode;
        screen.state = { ...state, mode, scale: Math.round(state.scale * SCALE_STEPS) / SCALE_STEPS };
        screen.output ??= new Output(this.#display, { ...screen.identity, ...screen.state, dpi: DEFAULT_DPI });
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
