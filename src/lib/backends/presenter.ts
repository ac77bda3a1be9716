import { WlShm } from "../../../protocols/wayland";
import { ORIGIN, rectAt, type Size } from "../base/geometry";
import { MAX_DAMAGE_RECTS, type Screen } from "../compositor/index";
import { transformSize } from "../image/transform";
import { createPixels, Destroyable, type Feed, type Output, Region } from "../server/index";
import type { Flip, Monitor } from "./backend";
import { CursorPresenter } from "./cursor";
import type { BackendLink } from "./link";
import { Tint } from "./tint";

/** Sends a screen's pictures to its monitor: only when they differ, and one at a time. */
export class Presenter extends Destroyable {
  readonly #link: BackendLink;
  readonly #screen: Screen;
  readonly #monitor: Monitor;
  readonly #cursor: CursorPresenter;
  #output: Output | null = null;
  #state: Screen["state"];
  #picture: { feed: Feed; withCursor: boolean } | undefined;
  #tint: Tint | null = null;
  #isOn = true;
  #busy = false;
  /** Whether anything may have changed since the picture that the monitor is busy with. */
  #isBehind = false;
  /** Damage that is due besides the feed's. Unless it is null, a picture is due even if there is none. */
  #extraDamage: Region | null = Region.EVERYTHING;

  constructor(link: BackendLink, screen: Screen, monitor: Monitor) {
    super();
    this.#link = link;
    this.#screen = screen;
    this.#state = screen.state;
    this.#monitor = monitor;
    this.#cursor = new CursorPresenter(link, monitor).destroyWith(this);
    this.onDestroy(link.compositor.scene.on("change", this.#update));
    this.onDestroy(link.compositor.screens.on("change", () => this.#followScreen()));
    this.onDestroy(link.on("resume", () => this.#resume()));
    this.onDestroy(() => this.#picture?.feed.destroy());
    this.onDestroy(() => link.clock?.frameDone(this));
    this.#followScreen();
  }

  frameDone(flip?: Flip): void {
    this.#busy = false;
    this.#link.clock?.frameDone(this, flip);
    if (this.#isBehind) this.#updateSoon();
  }

  /** Sends a picture with at least this damage, whether or not anything changes. */
  repaint(damage: Region): void {
    this.#extraDamage = this.#extraDamage?.union(damage).simplify(MAX_DAMAGE_RECTS) ?? damage;
    this.#updateSoon();
  }

  #resume(): void {
    this.repaint(Region.EVERYTHING);
    this.frameDone();
  }

  #followScreen(): void {
    const [{ output, state }, before] = [this.#screen, this.#state];
    this.#state = state;
    // A new rate, or half a turn, leaves the upright picture as it was.
    if (state.transform !== before.transform) this.repaint(Region.EVERYTHING);
    else if (state.mode.refresh !== before.mode.refresh) this.repaint(Region.EMPTY);
    this.#updateSoon();
    if (output === this.#output) return;
    [this.#output, this.#tint] = [output, null];
    output?.on("power", () => this.#updateSoon());
    output?.on("gamma", (ramp) => {
      this.#tint = ramp && new Tint(ramp);
      this.repaint(Region.EVERYTHING);
    });
  }

  #updateSoon(): void {
    if (!this.destroyed) this.#link.compositor.display.defer(this.#update);
  }

  readonly #update = (): void => {
    if (this.destroyed || this.#link.paused) return;
    try {
      const { output } = this.#screen;
      this.#setPower(output?.powered === true);
      const withCursor = output !== null && !this.#cursor.update(output);
      this.#isBehind = this.#busy;
      if (this.destroyed || this.#busy) return;
      if (output?.powered) this.#present(this.#feedOf(output, withCursor));
      else this.#presentBlack();
    } catch (error) {
      this.#link.end(error);
    }
  };

  #setPower(on: boolean): void {
    if (on === this.#isOn) return;
    this.#isOn = on;
    this.#extraDamage = Region.EVERYTHING;
    this.#monitor.setPower?.(on);
  }

  #feedOf(output: Output, withCursor: boolean): Feed {
    if (this.#picture?.withCursor !== withCursor || this.#picture.feed.destroyed) {
      this.#picture?.feed.destroy();
      this.#picture = { feed: this.#link.compositor.renderer.open(output, { cursor: withCursor }), withCursor };
    }
    return this.#picture.feed;
  }

  #present(feed: Feed): void {
    if (this.#monitor.presentDirectly && feed.readForCopy && !this.#tint) {
      const { copyTo, damage: changed } = feed.readForCopy();
      const damage = this.#beginFrame(changed, feed.size);
      if (damage) this.#monitor.presentDirectly({ copyTo, damage });
    } else {
      const { pixels, damage: changed } = feed.read();
      const damage = this.#beginFrame(changed, pixels);
      if (damage) this.#monitor.present(this.#tint?.apply(pixels, damage) ?? pixels, damage);
    }
  }

  /** For a monitor that should be off, and cannot be. */
  #presentBlack(): void {
    if (this.#monitor.setPower || !this.#extraDamage) return;
    const { mode, transform } = this.#screen.state;
    const pixels = createPixels(transformSize(mode, transform), WlShm.Format.xrgb8888);
    this.#monitor.present(pixels, this.#beginFrame(Region.EVERYTHING, pixels) as Region);
  }

  /** Returns all the damage of a picture that is due, and null if none is. */
  #beginFrame(changed: Region, size: Size): Region | null {
    if (changed.isEmpty && !this.#extraDamage) return null;
    const damage = changed.union(this.#extraDamage ?? Region.EMPTY).intersect(rectAt(ORIGIN, size));
    [this.#busy, this.#extraDamage] = [true, null];
    this.#link.clock?.frameStarted(this);
    return damage;
  }
}
