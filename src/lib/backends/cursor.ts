import { ORIGIN, type Point, samePoint } from "../base/geometry";
import { type CursorFeed, Destroyable, type Output } from "../server/index";
import type { CursorImage, CursorPlane, Monitor } from "./backend";
import type { BackendLink } from "./link";

/** Hands the cursor to a monitor that can show it over its picture. */
export class CursorPresenter extends Destroyable {
  readonly #link: BackendLink;
  readonly #monitor: Monitor;
  #feed: CursorFeed | undefined;
  #hotspot: Point = ORIGIN;
  #position: Point | null = null;

  constructor(link: BackendLink, monitor: Monitor) {
    super();
    this.#link = link;
    this.#monitor = monitor;
    this.onDestroy(() => this.#feed?.destroy());
  }

  /** Tells the monitor what has changed. Returns false if the cursor has to be drawn into the picture. */
  update(output: Output): boolean {
    const monitor = this.#monitor;
    if (!monitor.cursorPlane && !monitor.showCursor) return false;
    if (this.#feed?.destroyed !== false) this.#feed = this.#link.compositor.renderer.openCursor(output);
    if (monitor.cursorPlane) return this.#updatePlane(monitor.cursorPlane, this.#feed, output);
    const image = this.#newImage(this.#feed);
    if (image) monitor.showCursor?.(image);
    // The monitor's own cursor cannot show where a client has moved the pointer.
    return !this.#link.pointerMovedByOthers;
  }

  #updatePlane(plane: CursorPlane, feed: CursorFeed, { state, gamma }: Output): boolean {
    // A plane is neither turned nor tinted with the picture.
    const isSuitable = state.transform === 0 && !gamma;
    const wanted = isSuitable ? feed.position : null;
    const fits = !wanted || (feed.size.width <= plane.size.width && feed.size.height <= plane.size.height);
    const position = fits ? wanted : null;
    const image = position && this.#newImage(feed);
    if (image) plane.show(image);
    if (!Bun.deepEquals(position, this.#position)) plane.move(position);
    this.#position = position;
    return isSuitable && fits;
  }

  #newImage(feed: CursorFeed): CursorImage | null {
    const [{ pixels, damage }, { hotspot }] = [feed.read(), feed];
    if (damage.isEmpty && samePoint(hotspot, this.#hotspot)) return null;
    this.#hotspot = hotspot;
    return { pixels, hotspot };
  }
}
