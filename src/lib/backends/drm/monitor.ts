import { WlShm } from "../../../../protocols/wayland";
import { ORIGIN, type Size, sameSize } from "../../base/geometry";
import { nearestMode, type ScreenSpec } from "../../compositor/index";
import { monotonicTime, SystemError } from "../../ffi/libc";
import { invertTransform, transformSize } from "../../image/transform";
import { Destroyable, drawPixels, type OutputMode, type PendingCopy, type Pixels, Region } from "../../server/index";
import type { BackendContext, BackendOutput, Monitor } from "../backend";
import { damageOnMonitor, Pacer } from "../console/scanout";
import { AtomicCommit, CommitFlag } from "./commit";
import { DrmCursor } from "./cursor";
import { DoubleBuffer, DumbBuffer } from "./dumb-buffer";
import type { Connector, KmsObject, Mode } from "./objects";

const [EACCES, EBUSY] = [13, 16];
const LINK_STATUS_GOOD = 0;
/** How long before a vertical blank a cursor that has moved stops waiting for a picture to go with. */
const CURSOR_MARGIN_MILLISECONDS = 4;

/** The objects that show one picture on one monitor. */
export interface Pipeline {
  readonly connector: Connector;
  readonly crtc: KmsObject;
  readonly primary: KmsObject;
  readonly cursor: KmsObject | undefined;
}

/** What all monitors of a card have in common. */
export interface Traits {
  readonly cursorSize: Size;
  /** Whether its memory is slow to read, as blending does. Pictures are then drawn elsewhere, and copied. */
  readonly prefersShadow: boolean;
}

/** A monitor on a connector. The kernel takes one commit at a time, so what changes meanwhile waits for its flip. */
export class DrmMonitor extends Destroyable<{ failure: [error: unknown] }> implements Monitor {
  static #lastTag = 0;
  /** Names it in the events of its flips. */
  readonly tag = ++DrmMonitor.#lastTag;
  readonly cursorPlane: DrmCursor | undefined;
  readonly presentDirectly: Monitor["presentDirectly"];
  readonly #fd: number;
  readonly #pacer = new Pacer().destroyWith(this);
  #output: BackendOutput | undefined;
  #buffers: DoubleBuffer | undefined;
  /** Those of an earlier size, which are shown until the mode changes. */
  #formerBuffers: DoubleBuffer | undefined;
  /** What the CRTC runs at; null while it is off. */
  #mode: Mode | null = null;
  /** Of a picture that is drawn and not yet committed. */
  #damage: Region | null = null;
  #awaited: "picture" | "cursor" | null = null;
  #lastFlip = 0;
  #timer: Timer | undefined;
  #isOn = true;

  constructor(
    fd: number,
    readonly pipeline: Pipeline,
    { cursorSize, prefersShadow }: Traits,
  ) {
    super();
    this.#fd = fd;
    this.presentDirectly = prefersShadow ? undefined : (picture) => this.#draw(picture);
    this.cursorPlane = pipeline.cursor && new DrmCursor(fd, pipeline.cursor, cursorSize).destroyWith(this);
    this.cursorPlane?.on("change", () => this.#commitCursorSoon());
    this.onDestroy(() => clearTimeout(this.#timer));
  }

  /** Makes it an output of the compositor. */
  plugIn(context: BackendContext, spec: ScreenSpec): void {
    const modes = this.pipeline.connector.modes.map(({ timings, ...mode }) => mode);
    const output = context.addOutput({ ...spec, modes, testMode: (mode) => this.testMode(mode) }, this);
    this.#output = output;
    this.onDestroy(() => output.remove());
  }

  unplug(): void {
    this.#turnOff();
    this.destroy();
  }

  /** Whether the device can drive this mode, along with what else it does now. */
  testMode(wanted: OutputMode): boolean {
    if (this.destroyed) return false;
    try {
      using buffer = new DumbBuffer(this.#fd, wanted, WlShm.Format.xrgb8888);
      using commit = new AtomicCommit(this.#fd);
      this.#addModeset(commit, this.#modeLike(wanted), buffer);
      return commit.submit(CommitFlag.testOnly | CommitFlag.allowModeset) === 0;
    } catch (error) {
      if (error instanceof SystemError) return false;
      throw error;
    }
  }

  present(picture: Pixels, damage: Region): void {
    this.#draw({ damage, copyTo: (target, options) => drawPixels(target, picture, options) });
  }

  #draw({ damage, copyTo }: PendingCopy): void {
    const { mode, transform } = (this.#output as BackendOutput).state;
    if (!this.#buffers || !sameSize(this.#buffers.latest.pixels, mode)) {
      if (this.#formerBuffers) this.#buffers?.destroy();
      else this.#formerBuffers = this.#buffers;
      this.#buffers = new DoubleBuffer(this.#fd, mode, WlShm.Format.xrgb8888);
    }
    const changed = damageOnMonitor(transformSize(mode, transform), damage, transform);
    this.#buffers.update(changed, (target, clip) => copyTo(target, { clip, transform: invertTransform(transform) }));
    this.#damage = changed.union(this.#damage ?? Region.EMPTY);
    this.#commit();
  }

  setPower(on: boolean): void {
    this.#isOn = on;
    if (on) return;
    this.#turnOff();
    if (this.#damage) this.#output?.frameDone();
    this.#damage = null;
  }

  /** Notes that its CRTC was turned off, or has lost the monitor. The next picture sets the mode again. */
  forgetMode(): void {
    this.#mode = null;
    this.#output?.repaint();
  }

  /** A commit is on show. `time` is that of the vertical blank, if the device has one. */
  flipped(time: number | null): void {
    const [awaited, output] = [this.#awaited, this.#output as BackendOutput];
    const finish = (): void => {
      [this.#awaited, this.#lastFlip] = [null, time ?? monotonicTime()];
      if (awaited === "picture") output.frameDone(time === null ? undefined : { time });
      if (this.#damage) this.#commit();
      else if (this.cursorPlane?.hasChanged) this.#commitCursorSoon();
    };
    // A virtual device flips at once, and would have programs draw as fast as they can.
    if (time === null && awaited === "picture") this.#pacer.wait(output.state.mode.refresh, finish);
    else finish();
  }

  override destroy(): void {
    super.destroy();
    this.#buffers?.destroy();
    this.#formerBuffers?.destroy();
  }

  /** A commit for the cursor alone takes up a whole refresh, in which a program's picture would have to wait. */
  #commitCursorSoon(): void {
    if (!this.#mode || this.#awaited) return;
    const deadline = this.#lastFlip + 1000 / this.#mode.refresh - CURSOR_MARGIN_MILLISECONDS;
    this.#timer ??= setTimeout(() => this.#commit(), Math.max(0, deadline - monotonicTime()));
  }

  #commit(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#awaited || !this.#isOn || this.destroyed || !(this.#damage || this.#mode)) return;
    try {
      this.#submit(this.#buffers as DoubleBuffer);
    } catch (error) {
      this.emit("failure", error);
    }
  }

  #submit(buffers: DoubleBuffer): void {
    const { connector, crtc, primary } = this.pipeline;
    const damage = this.#damage;
    const wanted = this.#modeLike((this.#output as BackendOutput).state.mode);
    const mode = damage && sameSize(wanted, buffers.latest.pixels) ? wanted : this.#mode;
    if (!mode) return;
    const isModeset = mode !== this.#mode;
    using commit = new AtomicCommit(this.#fd);
    if (isModeset) this.#addModeset(commit, mode, buffers.latest);
    else if (damage) commit.set(primary, { FB_ID: buffers.latest.id, FB_DAMAGE_CLIPS: edgesOf(damage) });
    // Without a change to it, the CRTC would be no part of a commit that hides a hidden cursor.
    else commit.set(crtc, { ACTIVE: 1 });
    if (isModeset || this.cursorPlane?.hasChanged) this.cursorPlane?.addTo(commit, crtc);

    const errno = commit.submit(
      CommitFlag.flipEvent | (isModeset ? CommitFlag.allowModeset : CommitFlag.nonblock),
      this.tag,
    );
    // Another terminal has the device, and its return brings a new picture.
    if (errno === EACCES) return;
    if (errno === EBUSY) {
      this.#timer = setTimeout(() => this.#commit(), 1000 / mode.refresh);
      return;
    }
    if (errno) throw new SystemError(`show ${mode.width}x${mode.height} on ${connector.name}`, errno);
    [this.#mode, this.#damage, this.#awaited] = [mode, null, damage ? "picture" : "cursor"];
    buffers.flip();
    this.cursorPlane?.committed();
    this.#formerBuffers?.destroy();
    this.#formerBuffers = undefined;
  }

  #addModeset(commit: AtomicCommit, mode: Mode, buffer: DumbBuffer): void {
    const { connector, crtc, primary } = this.pipeline;
    commit.set(connector, { CRTC_ID: crtc.id, "link-status": LINK_STATUS_GOOD });
    commit.set(crtc, { ACTIVE: 1, MODE_ID: mode.timings });
    commit.show(primary, crtc, buffer, ORIGIN);
  }

  /** It may fail, when the monitor is gone or another terminal has the device. Then it is off for us anyway. */
  #turnOff(): void {
    using commit = new AtomicCommit(this.#fd);
    const { connector, crtc, primary, cursor } = this.pipeline;
    commit.set(connector, { CRTC_ID: 0 });
    commit.set(crtc, { ACTIVE: 0, MODE_ID: 0 });
    for (const plane of [primary, cursor]) if (plane) commit.hide(plane);
    commit.submit(CommitFlag.allowModeset);
    this.#mode = null;
  }

  #modeLike(wanted: OutputMode): Mode {
    return nearestMode(this.pipeline.connector.modes, wanted) as Mode;
  }
}

/** An array of struct drm_mode_rect; or for no damage none, which stands for all. */
function edgesOf({ rects }: Region): Int32Array | 0 {
  return rects.length > 0
    ? Int32Array.from(rects.flatMap(({ x, y, width, height }) => [x, y, x + width, y + height]))
    : 0;
}
