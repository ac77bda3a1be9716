import { addPoints, clamp, type Point, type Rect } from "../base/geometry";
import type { Compositor, Screen } from "../compositor/index";
import { MAX_REFRESH, MAX_SCALE, MIN_SCALE } from "../compositor/index";
import { MAX_SIDE } from "../image/pixels";
import { transformSize } from "../image/transform";
import { logicalArea, type OutputState, Region } from "../server/index";
import type { BackendOutput, Flip, Monitor, OutputChange } from "./backend";
import type { BackendLink } from "./link";
import { Presenter } from "./presenter";

/** A backend's hold on a screen. */
export class LinkedOutput implements BackendOutput {
  readonly #link: BackendLink;
  readonly #screen: Screen;
  readonly #presenter: Presenter | undefined;
  #removed = false;

  constructor(link: BackendLink, screen: Screen, monitor: Monitor | undefined) {
    this.#link = link;
    this.#screen = screen;
    this.#presenter = monitor && new Presenter(link, screen, monitor).destroyWith(link);
  }

  get name(): string {
    return this.#screen.identity.name;
  }

  get state(): OutputState {
    return this.#screen.state;
  }

  frameDone(flip?: Flip): void {
    this.#presenter?.frameDone(flip);
  }

  resize(change: OutputChange): void {
    if (this.#removed || this.#link.destroyed) return;
    const { state } = this;
    const { scale = state.scale } = change;
    const refresh = this.#link.refreshFor(change) ?? state.mode.refresh;
    const { width, height } = transformSize(change, state.transform);
    const side = (length: number): number => clamp(Math.round(length), 1, MAX_SIDE);
    const mode = { width: side(width), height: side(height), refresh: clamp(refresh, 0, MAX_REFRESH) };
    const next = { ...state, mode, scale: clamp(scale, MIN_SCALE, MAX_SCALE) };
    if (!this.#screen.enabled) this.#screen.state = next;
    else if (!Bun.deepEquals(next, state)) makeRoom(this.#link.compositor, this.#screen, next);
    this.#presenter?.repaint(Region.EMPTY);
  }

  repaint(area?: Rect): void {
    this.#presenter?.repaint(area ? Region.of([area]) : Region.EVERYTHING);
  }

  locate({ x, y }: Point): Point {
    const { position, scale } = this.state;
    return addPoints(position, { x: x / scale, y: y / scale });
  }

  remove(): void {
    if (this.#removed) return;
    this.#removed = true;
    this.#presenter?.destroy();
    this.#link.removeOutput(this, this.#screen);
  }
}

/** Changes a screen, and shifts those to its right, with their windows, so that they still touch it. */
function makeRoom({ screens, windows }: Compositor, screen: Screen, state: OutputState): void {
  const before = logicalArea(screen.state);
  const shift = { x: logicalArea(state).width - before.width, y: 0 };
  const pushed = screens.heads().filter(({ output }) => output && output.area.x >= before.x + before.width);
  const moves = windows.all
    .filter((window) => window.isFloating && !window.states.minimized)
    .filter((window) => pushed.some(({ output }) => output === window.output))
    .map((window) => ({ window, position: addPoints(window.geometry, shift) }));
  const changes = new Map([[screen, state]]);
  for (const other of pushed) changes.set(other, { ...other.state, position: addPoints(other.state.position, shift) });
  screens.apply(changes);
  for (const { window, position } of moves) window.moveTo(position);
}
