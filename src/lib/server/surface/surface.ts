import type { WlCallback, WlSurface } from "../../../../protocols/wayland";
import {
  addPoints,
  boundingRect,
  contains,
  EMPTY_RECT,
  ORIGIN,
  type Point,
  type Rect,
  rectAt,
  type Size,
  sameSize,
} from "../../base/geometry";
import { type Destroyable, Slot } from "../../base/lifetime";
import { Region } from "../../image/region";
import { TRANSFORM_NAMES } from "../../image/transform";
import * as internal from "../core/internal";
import { LIMITS } from "../core/limits";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { wireTime } from "../core/time";
import { type BufferRef, ClientBuffer } from "./buffer";
import { BufferMapping, NO_VIEWPORT, type Viewport } from "./buffer-mapping";
import { append, BufferedState, type StateRules } from "./buffered-state";
import { Commit, type SurfaceProperty } from "./commit";
import { CommitPipeline, Transaction } from "./commit-pipeline";
import { regionOf } from "./region";
import { SurfaceTree } from "./tree";

/** Where a surface reads its viewport, which belongs to `Viewporter`. */
type ViewportState = Pick<BufferedState<Viewport>, "current" | "latest">;

const WITHOUT_VIEWPORT: ViewportState = { current: NO_VIEWPORT, latest: NO_VIEWPORT };

interface SurfaceEvents {
  /** The client has attached a buffer, which shows with a later commit. A listener may throw a Violation. */
  attach: [];
  /** The client has asked to commit. A listener may inspect `latest` values, and throw a Violation. */
  precommit: [];
  /** A commit took effect, with those of the subsurfaces that waited for it. */
  commit: [commit: Commit];
  /** On a root surface: it or one of its subsurfaces has committed, come or gone. Most commits bring only new pixels. */
  treeChange: [onlyPixels: boolean];
  preferredScale: [scale: number];
}

const MAX_DAMAGE_RECTS = 64;
const DAMAGE: StateRules<Rect[]> = {
  merge: (older, newer) => (append(older, newer).length > MAX_DAMAGE_RECTS ? [boundingRect(older)] : older),
};

/** A wl_surface. It shows committed state only. */
export class Surface extends ResourceObject<WlSurface, SurfaceEvents> {
  readonly #pipeline = new CommitPipeline();
  /** Its place among parent and subsurfaces. */
  readonly tree: SurfaceTree = new SurfaceTree(this, this.addState([{ surface: this as Surface, position: ORIGIN }]));
  readonly #state = {
    buffer: this.addState<BufferRef | null>(null, { discard: (ref) => ref?.destroy() }),
    scale: this.addState(1),
    transform: this.addState(0),
    viewport: WITHOUT_VIEWPORT,
    opaqueRegion: this.addState(Region.EMPTY),
    inputRegion: this.addState(Region.EVERYTHING),
  } satisfies Record<SurfaceProperty, unknown>;
  readonly #offset = this.addState(ORIGIN, { merge: addPoints });
  readonly #surfaceDamage = this.addState([], DAMAGE);
  readonly #bufferDamage = this.addState([], DAMAGE);
  readonly #frameCallbacks = this.addState<Resource<WlCallback>[]>([], {
    merge: append,
    discard: (callbacks) => {
      for (const callback of callbacks) callback.destroy();
    },
  });
  readonly #isPixelState = (state: object): boolean =>
    state === this.#state.buffer ||
    state === this.#bufferDamage ||
    state === this.#surfaceDamage ||
    state === this.#frameCallbacks;
  readonly #roleObject = new Slot<Pick<Destroyable, "onDestroy">>();
  readonly #reserver = new Slot<Pick<Destroyable, "onDestroy">>();
  /** Undefined if nothing was attached since the last commit. */
  #attached: ClientBuffer | null | undefined;
  /** Within a commit the last offset counts, while those of cached commits add up. */
  #pendingOffset = ORIGIN;
  #mapping: BufferMapping | null = null;
  #role: string | null = null;
  #preferred = { scale: 1, transform: 0 };

  /** @internal Surfaces come from `SurfaceFactory`. */
  constructor(resource: Resource<WlSurface>) {
    super(resource);
    this.onDestroy(() => {
      this.#state.buffer.reset();
      this.#frameCallbacks.reset();
      this.#mapping = null;
      this.#pipeline.abandon();
    });
    this.handle({
      attach: (buffer, x, y) => {
        if ((x || y) && resource.version >= 5) throw resource.error("invalidOffset", "use wl_surface.offset");
        if (resource.version < 5) this.#pendingOffset = x || y ? { x, y } : ORIGIN;
        this.#attached = buffer?.owner(ClientBuffer) ?? null;
        if (buffer) this.emit("attach");
      },
      offset: (x, y) => {
        this.#pendingOffset = { x, y };
      },
      damage: (x, y, width, height) => this.#surfaceDamage.set([{ x, y, width, height }]),
      damageBuffer: (x, y, width, height) => this.#bufferDamage.set([{ x, y, width, height }]),
      frame: (callback) => this.#frameCallbacks.set([callback]),
      setOpaqueRegion: (region) => this.#state.opaqueRegion.set(regionOf(region) ?? Region.EMPTY),
      setInputRegion: (region) => this.#state.inputRegion.set(regionOf(region) ?? Region.EVERYTHING),
      setBufferScale: (scale) => {
        if (scale < 1) throw resource.error("invalidScale", `the scale ${scale} is not positive`);
        this.#state.scale.set(scale);
      },
      setBufferTransform: (transform) => {
        if (!TRANSFORM_NAMES[transform]) throw resource.error("invalidTransform", `there is no transform ${transform}`);
        this.#state.transform.set(transform);
      },
      commit: () => this.#commit(),
      destroy: () => {
        // Older clients were written before the protocol had this rule.
        if (this.#roleObject.value && resource.version >= 6) {
          throw resource.error("defunctRoleObject", `destroyed before its ${this.#roleObject.value}`);
        }
        // Ending before its resource lets those who watch it still name it, in a leave event.
        this.destroy();
      },
    });
  }

  /** The surface behind an argument of a request. */
  static from(resource: Resource<WlSurface>): Surface {
    const surface = resource.owner(Surface);
    if (!surface) throw resource.client.invalidRequest(`${resource} belongs to a wl_compositor that is gone`);
    return surface;
  }

  get buffer(): ClientBuffer | null {
    return this.#state.buffer.current?.buffer ?? null;
  }

  /** In surface coordinates; zero without a buffer. */
  get size(): Size {
    return this.#mapping?.surfaceSize ?? EMPTY_RECT;
  }

  get scale(): number {
    return this.#state.scale.current;
  }

  /** A value of `WlOutput.Transform`. */
  get transform(): number {
    return this.#state.transform.current;
  }

  get viewport(): Viewport {
    return this.#state.viewport.current;
  }

  /** The part of the buffer that is shown, in the buffer's pixels. */
  get bufferCrop(): Rect {
    return this.#mapping?.bufferCrop ?? EMPTY_RECT;
  }

  get opaqueRegion(): Region {
    const region = this.buffer?.hasAlpha ? this.#state.opaqueRegion.current : Region.EVERYTHING;
    return region.intersect(rectAt(ORIGIN, this.size));
  }

  get inputRegion(): Region {
    return this.#state.inputRegion.current.intersect(rectAt(ORIGIN, this.size));
  }

  /** The name of its role, such as `xdg_toplevel`. Once given, it never changes. */
  get role(): string | null {
    return this.#role;
  }

  /** Whether the client waits to be told to draw. */
  get wantsFrame(): boolean {
    return this.#frameCallbacks.current.length > 0;
  }

  get preferredScale(): number {
    return this.#preferred.scale;
  }

  /** The buffer that the next commit would show. For checks on requests, not for drawing. */
  get latestBuffer(): ClientBuffer | null {
    if (this.#attached === undefined) return this.#state.buffer.latest?.buffer ?? null;
    return this.#attached?.destroyed ? null : this.#attached;
  }

  /** How the next commit would map its buffer. */
  get [internal.latestMapping](): BufferMapping | null {
    const { scale, transform, viewport } = this.#state;
    const buffer = this.latestBuffer;
    return buffer && new BufferMapping(buffer.size, scale.latest, transform.latest, viewport.latest);
  }

  /** Whether a blocker holds up one of its commits. */
  get hasBlockedCommits(): boolean {
    return this.#pipeline.hasQueue;
  }

  [internal.followViewport](state: ViewportState): void {
    this.#state.viewport = state;
  }

  acceptsInputAt(point: Point): boolean {
    return contains(rectAt(ORIGIN, this.size), point) && this.#state.inputRegion.current.contains(point);
  }

  /** Adds double-buffered state for an extension. It is committed, cached and applied along with the rest. */
  addState<T>(initial: T, rules: StateRules<T> = {}): BufferedState<T> {
    return new BufferedState(this.#pipeline, initial, rules);
  }

  /**
   * Holds up the client's next commit, or in `precommit` the one at hand, until the returned function is called.
   * Later commits wait behind it, and so does the commit of a parent that it is synchronized with.
   */
  blockCommit(): () => void {
    return this.#pipeline.block();
  }

  /** Whether it could take one of these roles: it has no other, and no object that plays one. */
  canTakeRole(...roles: string[]): boolean {
    return (this.#role === null || roles.includes(this.#role)) && !this.#roleObject.value && !this.#reserver.value;
  }

  /** Gives it a role, and the object that plays it. Check `canTakeRole` first. */
  takeRole(role: string, object?: Pick<Destroyable, "onDestroy">): void {
    this.#role ??= role;
    if (object) this.#roleObject.value = object;
  }

  /** Keeps others from giving it a role for as long as `object` lives. */
  reserve(object: Pick<Destroyable, "onDestroy">): void {
    this.#reserver.value = object;
  }

  /** Tells the client that now is a good time to draw. `time` is in milliseconds. */
  sendFrameDone(time: number): void {
    for (const callback of this.#frameCallbacks.take()) callback.send("done", wireTime(time));
  }

  /** Tells the client which scale, perhaps fractional, and which transform would suit its buffers. */
  setPreferred(scale: number, transform = 0): void {
    const previous = this.#preferred;
    this.#preferred = { scale, transform };
    if (Math.ceil(scale) !== Math.ceil(previous.scale)) this.send("preferredBufferScale", Math.ceil(scale));
    if (transform !== previous.transform) this.send("preferredBufferTransform", transform);
    if (scale !== previous.scale) this.emit("preferredScale", scale);
  }

  /** Applies a waiting commit, and then those that waited for it. */
  [internal.applyCommit](): void {
    if (!this.#pipeline.hasCommit) return;
    const surfaces = this.#withCachedChildren([]);
    if (surfaces.some((surface) => surface.#pipeline.mustWait)) this.#enqueue(surfaces);
    else Surface.#applyAll(surfaces, "apply");
  }

  [internal.announceTreeChange](onlyPixels = false): void {
    this.tree.root.emit("treeChange", onlyPixels);
  }

  #commit(): void {
    if (this.#pipeline.blockedCount >= LIMITS.blockedCommits)
      throw this.client.overLimit("blocked commits", LIMITS.blockedCommits);
    this.#checkScale();
    this.emit("precommit");
    if (this.#attached !== undefined) {
      const previous = this.#state.buffer.latest?.buffer.size;
      this.#state.buffer.set(this.latestBuffer?.[internal.commitTo](this, previous) ?? null);
      this.#attached = undefined;
    }
    if (this.#pendingOffset !== ORIGIN) this.#offset.set(this.#pendingOffset);
    this.#pendingOffset = ORIGIN;
    this.#pipeline.commit();
    if (!this.tree.isSynchronized) this[internal.applyCommit]();
  }

  #checkScale(): void {
    const scale = this.#state.scale.latest;
    const size = scale > 1 && this.latestBuffer?.size;
    if (!size || (size.width % scale === 0 && size.height % scale === 0)) return;
    // Cursor themes come in odd sizes, and libwayland-cursor passes them on; no compositor refuses those.
    if (this.#state.viewport.latest.source || this.#role === null || this.#role === "cursor") return;
    throw this.resource.error("invalidSize", `${size.width}x${size.height} does not divide by the scale ${scale}`);
  }

  #withCachedChildren(into: Surface[]): Surface[] {
    into.push(this);
    for (const { surface } of this.tree[internal.stack].committed)
      if (surface !== this && surface.#pipeline.hasCommit) surface.#withCachedChildren(into);
    return into;
  }

  #enqueue(surfaces: Surface[]): void {
    const pipelines = surfaces.map((surface) => surface.#pipeline);
    const survivors = (): Surface[] => surfaces.filter((surface) => surface.hasBlockedCommits);
    new Transaction(pipelines, () => this.client.guard(() => Surface.#applyAll(survivors(), "applyQueued")));
  }

  /** No listener hears of one before all have taken effect. */
  static #applyAll(surfaces: Surface[], step: "apply" | "applyQueued"): void {
    const commits = surfaces.map((surface) => surface.#describe(surface.#pipeline[step]()));
    for (const [index, surface] of surfaces.entries()) surface.emit("commit", commits[index] as Commit);
    const onlyPixels = commits.every((commit) => commit.onlyPixels);
    // They can have been parted while they waited.
    for (const surface of step === "apply" ? surfaces.slice(0, 1) : surfaces)
      surface[internal.announceTreeChange](onlyPixels);
  }

  #describe(applied: readonly object[]): Commit {
    const before = this.#mapping;
    const size = this.buffer?.size;
    const onlyPixels = !!before && !!size && sameSize(before.bufferSize, size) && applied.every(this.#isPixelState);
    if (!onlyPixels) {
      const mapping = size ? new BufferMapping(size, this.scale, this.transform, this.viewport) : null;
      if (!mapping?.equals(before)) this.#mapping = mapping;
    }
    return new Commit({
      applied,
      properties: this.#state,
      before,
      after: this.#mapping,
      surfaceDamage: this.#surfaceDamage.take(),
      bufferDamage: this.#bufferDamage.take(),
      offset: this.#offset.take(),
      onlyPixels,
    });
  }
}
