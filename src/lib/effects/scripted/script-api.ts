import { format } from "node:util";
import { Emitter } from "../../base/emitter";
import { UsageError } from "../../base/errors";
import type { Rect } from "../../base/geometry";
import type { Output } from "../../server/index";
import type { Stage } from "../effect";
import type { EffectWindow } from "../effect-window";
import { EDGES, type ScreenEdges } from "../screen-edges";
import { checked, checkedTable, describeValue, type Settings, suggest } from "../settings";
import type { Shortcuts } from "../shortcuts";
import { parseAnimations } from "./animation-request";
import type { Animations } from "./animations";

const WINDOW_EVENTS = ["windowAdded", "windowClosed", "windowChanged", "layerAdded", "layerClosed"] as const;
const STRING = { type: "string" } as const;

type ScriptEvent = (typeof WINDOW_EVENTS)[number] | "screensChanged" | "configChanged";
type Callback = (...args: unknown[]) => unknown;

/** The effect behind a script. A script can be stopped at any point, so it changes nothing but these. */
export interface ScriptOwner {
  readonly stage: Stage;
  readonly settings: Settings;
  readonly animations: Animations;
  readonly shortcuts: Shortcuts;
  readonly edges: ScreenEdges;
  /** Calls into the script, under its time limit. */
  enter(task: () => void): void;
  log(text: string): void;
}

/** What a script sees of the compositor. Its arguments can be anything, so all are checked. */
export class ScriptApi extends Emitter<Record<ScriptEvent, unknown[]>> {
  readonly #owner: ScriptOwner;
  readonly #facades = new WeakMap<EffectWindow, object>();
  readonly #windows = new WeakMap<object, EffectWindow>();

  constructor(owner: ScriptOwner) {
    super();
    this.#owner = owner;
  }

  globals(): object {
    const { animations, shortcuts, edges } = this.#owner;
    const log = (...values: unknown[]): void => this.#owner.log(format(...values));
    return {
      animate: (request: unknown) => this.#animate(checkedTable("the argument of animate()", request)),
      cancel: (id: unknown) => animations.cancel(id),
      effects: this.#effectsObject(),
      effect: Object.freeze({
        readConfig: (key: unknown) => this.#readConfig(checked("a key", key, STRING)),
        on: this.#subscriber(["configChanged"]),
      }),
      registerShortcut: (name: unknown, keys: unknown, callback: unknown) =>
        shortcuts.set(checked("a name", name, STRING), checked("the keys", keys, STRING), this.#entering(callback)),
      registerScreenEdge: (edge: unknown, callback: unknown) => {
        const action = this.#entering(callback);
        edges.add(checked("an edge", edge, { ...STRING, choices: EDGES }), (output) => action(describeScreen(output)));
      },
      console: Object.freeze({ log, info: log, debug: log, warn: log, error: log }),
    };
  }

  announce(event: ScriptEvent, window?: EffectWindow): void {
    this.#owner.enter(() => this.emit(event, window && this.#facadeOf(window)));
  }

  #effectsObject(): object {
    const { stage } = this.#owner;
    const { screens } = stage.compositor;
    const windows = (): object[] => stage.windows.map((window) => this.#facadeOf(window));
    return withGetters(
      {
        on: this.#subscriber([...WINDOW_EVENTS, "screensChanged"]),
        findWindows: (predicate: unknown) => windows().filter(checkedCallback(predicate)),
        findWindow: (predicate: unknown) => windows().findLast(checkedCallback(predicate)) ?? null,
      },
      {
        windows,
        screenGeometry: () => ({ ...screens.bounds }),
        screens: () => screens.outputs.map(describeScreen),
      },
    );
  }

  /** The same object each time, which always shows the window as it is. */
  #facadeOf(window: EffectWindow): object {
    const facade =
      this.#facades.get(window) ??
      withGetters(
        { id: window.id },
        {
          title: () => window.facts.title,
          appId: () => window.facts.appId,
          geometry: () => ({ ...window.facts.geometry }),
          states: () => ({ ...window.facts.states }),
          slide: () => window.slide && { ...window.slide },
          screen: () => describeScreen(this.#owner.stage.compositor.screens.nearest(window.facts.geometry)),
          closed: () => window.closed,
        },
      );
    this.#facades.set(window, facade);
    this.#windows.set(facade, window);
    return facade;
  }

  #animate(request: Record<string, unknown>): number {
    const { animations, stage } = this.#owner;
    const window = this.#windows.get(Object(request.window));
    if (!window) throw new UsageError(`animate() needs a window, not ${describeValue(request.window)}`);
    return animations.start(window, parseAnimations(request), stage.compositor.clock.now());
  }

  #readConfig(key: string): unknown {
    const { settings } = this.#owner;
    if (Object.hasOwn(settings, key)) return settings[key];
    throw new UsageError(`metadata.json has no setting ${describeValue(key)}${suggest(key, Object.keys(settings))}`);
  }

  #subscriber(choices: readonly ScriptEvent[]): (event: unknown, callback: unknown) => unknown {
    return (event, callback) => this.on(checked("an event", event, { ...STRING, choices }), checkedCallback(callback));
  }

  #entering(callback: unknown): Callback {
    const action = checkedCallback(callback);
    return (...args) => this.#owner.enter(() => action(...args));
  }
}

function describeScreen({ identity, area, state }: Output): { name: string; geometry: Rect; scale: number } {
  return { name: identity.name, geometry: { ...area }, scale: state.scale };
}

function checkedCallback(value: unknown): Callback {
  if (typeof value === "function") return value as Callback;
  throw new UsageError(`a function is needed, not ${describeValue(value)}`);
}

/** A read-only object. */
function withGetters(members: object, getters: Record<string, () => unknown>): object {
  for (const [name, get] of Object.entries(getters)) Object.defineProperty(members, name, { get, enumerable: true });
  return Object.freeze(members);
}
