import { WlShm } from "../../../../protocols/wayland";
import { ORIGIN, type Point, rectAt, type Size } from "../../base/geometry";
import { Destroyable, drawPixels, fillPixels, Region } from "../../server/index";
import type { CursorImage, CursorPlane } from "../backend";
import type { AtomicCommit } from "./commit";
import { DoubleBuffer } from "./dumb-buffer";
import type { KmsObject } from "./objects";

/** The cursor on a plane of its own. Its changes go with its monitor's next commit. */
export class DrmCursor extends Destroyable<{ change: [] }> implements CursorPlane {
  /** Whether it differs from what the kernel was last given. */
  hasChanged = false;
  readonly #plane: KmsObject;
  readonly #buffers: DoubleBuffer;
  #hotspot = ORIGIN;
  #position: Point | null = null;

  constructor(
    fd: number,
    plane: KmsObject,
    readonly size: Size,
  ) {
    super();
    this.#plane = plane;
    this.#buffers = new DoubleBuffer(fd, size, WlShm.Format.argb8888).destroyWith(this);
  }

  show({ pixels, hotspot }: CursorImage): void {
    this.#buffers.update(Region.EVERYTHING, (target) => {
      fillPixels(target, [0, 0, 0, 0]);
      drawPixels(target, pixels, { to: rectAt(ORIGIN, pixels) });
    });
    this.#hotspot = { x: Math.round(hotspot.x), y: Math.round(hotspot.y) };
    this.#noteChange();
  }

  move(position: Point | null): void {
    this.#position = position;
    this.#noteChange();
  }

  addTo(commit: AtomicCommit, crtc: KmsObject): void {
    if (!this.#position) {
      commit.hide(this.#plane);
      return;
    }
    const { x, y } = this.#hotspot;
    const corner = { x: Math.round(this.#position.x) - x, y: Math.round(this.#position.y) - y };
    commit.show(this.#plane, crtc, this.#buffers.latest, corner);
    // A virtual machine's viewer uses the picture as its own cursor.
    commit.set(this.#plane, { HOTSPOT_X: x, HOTSPOT_Y: y });
  }

  /** Notes that the kernel has accepted the commit. */
  committed(): void {
    this.#buffers.flip();
    this.hasChanged = false;
  }

  #noteChange(): void {
    this.hasChanged = true;
    this.emit("change");
  }
}
