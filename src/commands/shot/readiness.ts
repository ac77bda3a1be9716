// When has a program finished starting? No protocol says. Stillness alone would take a blank frame or a splash screen
// for the program, so this also goes by what the picture holds, and by whether the processes are at work.

import { debug } from "../../cli/output";
import { clamp, roundOut, scaleRect } from "../../lib/base/geometry";
import type { Compositor } from "../../lib/compositor/index";
import { hasFixedSize } from "../../lib/compositor/windows/window-shell";
import type { Desktop } from "../../lib/desktop/driver";
import { DEFAULT_QUIET } from "../../lib/desktop/idle";
import type { WindowInfo } from "../../lib/desktop/parts";
import { captureScreen, captureWindow } from "../../lib/desktop/screenshot";
import { Windows } from "../../lib/desktop/windows";
import { changedArea, isFlat } from "../../lib/image/changes";
import type { Image } from "../../lib/image/image";
import { awaitsServer } from "../../lib/process/network";
import { ProcessTree } from "../../lib/process/process-tree";
import type { Timing } from "./timing";

/**
 * The reasons to wait, each with how many milliseconds it may last: while the program sleeps, and while it works. Work
 * is likely to lead somewhere, and counts in CPU time, of which a busy machine gives little. Each completes "it ...".
 */
const PATIENCE = {
  "shows no window": { idle: 10_000, working: 30_000 },
  "shows only a splash screen": { idle: 5000, working: 60_000 },
  "is blank": { idle: 5000, working: 30_000 },
  "seems to be loading": { idle: 10_000, working: 30_000 },
  "waits for the network": { idle: 10_000, working: 10_000 },
  "is busy": { idle: 10_000, working: 10_000 },
  "keeps changing": { idle: 3000, working: 3000 },
};

export type Obstacle = keyof typeof PATIENCE;

const TICK = 25;
const LONGEST_WAIT = 120_000;
/** A window that comes just before the time-out still has this long to settle. */
const SHORTEST_WAIT = 3000;
/** A splash screen shows some progress within this time. A game may spin on a still menu for ever. */
const PROGRESS_INTERVAL = 20_000;
/** The share of the ticks at which a program at rest may be found working, as it is to blink its cursor. */
const RESTING_LOAD = 0.25;
/** So many frames of one picture explain the work: some programs redraw without end. */
const REPEATED_FRAMES = 8;
/** A change to less of a window than this share is a spinner or a progress bar, not an animation. */
const SMALL_CHANGE = 0.1;
/** Where a window shows its page, clear of bars, borders and a word in the middle: as shares of its size. */
const PAGE = { x: 0.1, y: 0.6, width: 0.8, height: 0.3 };
const SPLASH_TITLE = /splash|start(ing|up)|loading/i;

/** Resolves with null once the program looks ready, or with the reason why it gave up waiting. */
export async function waitUntilReady(
  desktop: Desktop,
  compositor: Compositor,
  selector: string | undefined,
  { settle = DEFAULT_QUIET, delay = 0, timeout }: Timing,
): Promise<Obstacle | null> {
  using watch = new StartWatch(desktop, compositor, await Windows.open(desktop), selector, settle);
  const start = performance.now();
  let firstShown: number | undefined;
  for (let reported: Obstacle | null | undefined; ; await desktop.sleep(watch.untilNextTick)) {
    const obstacle = await watch.tick();
    if (obstacle !== reported) debug(`after ${Math.round(performance.now() - start)} ms it ${obstacle ?? "is ready"}`);
    reported = obstacle;
    const now = performance.now();
    if (obstacle === "shows no window") {
      if (now - start >= (timeout ?? LONGEST_WAIT)) return obstacle;
      if (timeout === undefined && watch.isOutOfPatience(obstacle)) return obstacle;
      continue;
    }
    firstShown ??= now;
    if (now - firstShown < delay) continue;
    if (!obstacle || watch.isOutOfPatience(obstacle)) return obstacle;
    const deadline = Math.max(start + (timeout ?? LONGEST_WAIT), firstShown + SHORTEST_WAIT);
    if (now >= deadline + delay + settle) return obstacle;
  }
}

/** Follows what a program shows and does, a tick at a time. */
class StartWatch implements Disposable {
  readonly #desktop: Desktop;
  readonly #compositor: Compositor;
  readonly #windows: Windows;
  readonly #selector: string | undefined;
  readonly #settle: number;
  readonly #unsubscribe: () => void;
  /** Time as it counts here: it stands while this process gets no turn, since the program may be waiting for it. */
  #time = 0;
  #lastTick = performance.now();
  /** When the compositor last had news, by `performance.now`, unless that has been looked at. */
  #lastCommit: number | undefined;
  #shown: readonly WindowInfo[] = [];
  #picture: Image | undefined;
  #isBlank = false;
  #hasEmptyPage = false;
  #lastRequest = -Infinity;
  #cpuTime = 0;
  #lastChange = 0;
  #lastLargeChange = 0;
  #repeatedFrames = 0;
  /** Whether the program was working at each tick of the settling time. */
  #load: { time: number; isWorking: boolean }[] = [];
  /** How much of the patience with each obstacle has gone, from 0 to 1. New windows renew it. */
  readonly #spent = new Map<Obstacle, number>();

  constructor(
    desktop: Desktop,
    compositor: Compositor,
    windows: Windows,
    selector: string | undefined,
    settle: number,
  ) {
    [this.#desktop, this.#compositor, this.#windows] = [desktop, compositor, windows];
    [this.#selector, this.#settle] = [selector, settle];
    this.#unsubscribe = compositor.scene.on("change", () => (this.#lastCommit = performance.now()));
  }

  get untilNextTick(): number {
    const left = this.#lastChange + this.#settle - this.#time;
    return left > 0 ? Math.min(TICK, Math.ceil(left)) : TICK;
  }

  isOutOfPatience(obstacle: Obstacle): boolean {
    return (this.#spent.get(obstacle) ?? 0) >= 1;
  }

  /** Looks again, and returns what there is still to wait for. */
  async tick(): Promise<Obstacle | null> {
    const now = performance.now();
    const elapsed = Math.min(now - this.#lastTick, 3 * TICK);
    [this.#time, this.#lastTick] = [this.#time + elapsed, now];
    // Xwayland and the services of a private bus work for the program too.
    const processes = new ProcessTree("self");
    const isWorking = processes.isBusy;
    // Waiting for a disk takes no CPU time, and must not last for ever either.
    const worked = clamp(processes.cpuTime - this.#cpuTime, elapsed / 10, elapsed);
    this.#cpuTime = processes.cpuTime;
    this.#load = [
      ...this.#load.filter(({ time }) => time > this.#time - this.#settle),
      { time: this.#time, isWorking },
    ];
    const shown = this.#windows.matching(this.#selector);
    const isNew = shown.map(({ id }) => id).join() !== this.#shown.map(({ id }) => id).join();
    this.#shown = shown;
    if (isNew) this.#spent.clear();
    if (shown.length > 0 && (isNew || this.#lastCommit !== undefined)) {
      await this.#look(this.#time - Math.min(now - (this.#lastCommit ?? now), elapsed), isNew);
    }
    const obstacle = this.#obstacle(isWorking) ?? this.#networkObstacle(processes);
    if (!obstacle) return null;
    // A long settling time is no reason to give up.
    const patience = PATIENCE[obstacle][isWorking ? "working" : "idle"] + Math.max(0, this.#settle - DEFAULT_QUIET);
    if (this.#time - this.#lastChange >= this.#settle) this.#spent.delete("keeps changing");
    const cost = isWorking && obstacle !== "keeps changing" ? worked : elapsed;
    this.#spent.set(obstacle, (this.#spent.get(obstacle) ?? 0) + cost / patience);
    return obstacle;
  }

  [Symbol.dispose](): void {
    this.#unsubscribe();
  }

  async #look(time: number, isNew: boolean): Promise<void> {
    this.#lastCommit = undefined;
    const newest = this.#shown.at(-1) as WindowInfo;
    // It may close at any moment, which the next tick finds.
    const own = await captureWindow(this.#desktop, newest).catch(() => undefined);
    const [before, picture] = [this.#picture, this.#selector === undefined ? await captureScreen(this.#desktop) : own];
    if (!own || !picture) return;
    this.#picture = picture;
    const isComparable = !isNew && before?.width === picture.width && before.height === picture.height;
    const changed = isComparable ? changedArea(before, picture) : picture;
    if (!changed) {
      this.#repeatedFrames++;
      return;
    }
    const isSmall = changed.width * changed.height < SMALL_CHANGE * own.width * own.height;
    if (!isSmall) this.#lastLargeChange = time;
    [this.#lastChange, this.#repeatedFrames, this.#isBlank] = [time, 0, isFlat(own)];
    this.#hasEmptyPage = isFlat(own, roundOut(scaleRect(PAGE, own.width, own.height)));
  }

  /** Many programs keep a request open for good, so it counts only while there is nothing to see. */
  #networkObstacle({ ids }: ProcessTree): Obstacle | null {
    if (!this.#hasEmptyPage) return null;
    if (awaitsServer(ids)) this.#lastRequest = this.#time;
    // An answer takes a moment to lead to a picture, or to the next request.
    return this.#time - this.#lastRequest < this.#settle ? "waits for the network" : null;
  }

  #obstacle(isWorking: boolean): Obstacle | null {
    if (this.#shown.length === 0) return "shows no window";
    if (this.#settle === 0) return null;
    const load = this.#load.filter(({ isWorking }) => isWorking).length / this.#load.length;
    const isBusy = (isWorking || load > RESTING_LOAD) && this.#repeatedFrames < REPEATED_FRAMES;
    const isStill = this.#time - this.#lastChange >= this.#settle;
    const isAnimated = !isStill && this.#time - this.#lastLargeChange < Math.max(this.#settle, 1000);
    // Dialogs have one size too, so without a telling title only a busy program is taken to show a splash screen.
    const { all } = this.#compositor.windows;
    const isRigid = all.length > 0 && all.every(({ shell }) => hasFixedSize(shell));
    if (isRigid && all.every(({ shell }) => SPLASH_TITLE.test(shell.title))) return "shows only a splash screen";
    const showsProgress = !isAnimated && this.#time - this.#lastChange < PROGRESS_INTERVAL;
    if (isRigid && isBusy && showsProgress) return "shows only a splash screen";
    if (!isStill) return isAnimated ? "keeps changing" : "seems to be loading";
    if (this.#isBlank) return "is blank";
    return isBusy ? "is busy" : null;
  }
}
