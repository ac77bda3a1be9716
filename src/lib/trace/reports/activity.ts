import { Emitter } from "../../base/emitter";
import type { Rect, Size } from "../../base/geometry";
import type { TraceConnection, TraceMessage, TraceObject } from "../message";
import { Handlers } from "./handlers";

/** Beyond this, more rectangles in one commit are not counted. */
const MAX_DAMAGE_RECTS = 4096;
/** A client that waits for more answers than this is not getting them. */
const MAX_UNCOMMITTED_CALLBACKS = 64;

/** What a trace has shown of a surface. */
export class SurfaceState {
  /** Such as `xdg_toplevel`. */
  role: string | null = null;
  scale = 1;
  transform = 0;
  /** The size that a viewport gives it, if one does. */
  destination: Size | null = null;
  cropped = false;
  hasBuffer = false;
  /** Null also for a buffer whose creation the trace does not show. */
  bufferSize: Size | null = null;
  /** What has come since the last commit. `buffer` is undefined until one, or none, is attached. */
  pending: { buffer?: TraceObject | null; damage: Rect[]; bufferDamage: Rect[] } = { damage: [], bufferDamage: [] };
  callbacks: TraceObject[] = [];

  constructor(readonly object: TraceObject) {}
}

/** Shared memory stays mapped until a pool and all its buffers are destroyed. */
interface Pool {
  size: number;
  users: number;
}

/** Works out from single messages what they add up to: frames, round trips and shared memory. */
export class Activity extends Emitter<{
  /** The surface has its new buffer, and still has what was pending. */
  commit: [message: TraceMessage, surface: SurfaceState];
  frameDone: [message: TraceMessage, surface: SurfaceState, committed: number];
  roundTrip: [message: TraceMessage, started: number];
  /** The bytes that the message's connection now shares. */
  shm: [message: TraceMessage, bytes: number];
}> {
  /** By wl_surface, and by each object that stands for one. */
  readonly #surfaces = new WeakMap<TraceObject, SurfaceState>();
  /** By wl_buffer, and by the dmabuf parameters that will become one. */
  readonly #sizes = new WeakMap<TraceObject, Size>();
  /** By wl_shm_pool, and by each of its buffers. */
  readonly #pools = new WeakMap<TraceObject, Pool>();
  readonly #shared = new WeakMap<TraceConnection, number>();
  readonly #callbacks = new WeakMap<TraceObject, { since: number; surface?: SurfaceState }>();
  readonly #handlers = new Handlers();

  constructor() {
    super();
    this.#followSurfaces();
    this.#followRoles();
    this.#followBuffers();
    this.#followCallbacks();
  }

  follow(message: TraceMessage): void {
    this.#handlers.dispatch(message);
  }

  /** The surface that an object is, or stands for. */
  surface(object: TraceObject): SurfaceState {
    return this.#surfaces.getOrInsertComputed(object, () => new SurfaceState(object));
  }

  #followSurfaces(): void {
    const on = <Args extends unknown[]>(name: string, apply: (surface: SurfaceState, ...args: Args) => unknown): void =>
      this.#handlers.on(name, ({ object }, ...args: Args) => apply(this.surface(object), ...args));
    const addDamage = (rects: Rect[], [x = 0, y = 0, width = 0, height = 0]: number[]): unknown =>
      rects.length < MAX_DAMAGE_RECTS && rects.push({ x, y, width, height });

    on("wl_surface.attach", ({ pending }, buffer: TraceObject | null) => (pending.buffer = buffer));
    on("wl_surface.damage", ({ pending }, ...rect: number[]) => addDamage(pending.damage, rect));
    on("wl_surface.damage_buffer", ({ pending }, ...rect: number[]) => addDamage(pending.bufferDamage, rect));
    on("wl_surface.set_buffer_scale", (surface, scale: number) => (surface.scale = scale));
    on("wl_surface.set_buffer_transform", (surface, transform: number) => (surface.transform = transform));
    on("wl_surface.frame", ({ callbacks }, callback: TraceObject) => {
      if (callbacks.length < MAX_UNCOMMITTED_CALLBACKS) callbacks.push(callback);
    });
    on("wp_viewport.set_source", (surface, x: number) => (surface.cropped = x >= 0));
    on("wp_viewport.set_destination", (surface, width: number, height: number) => {
      surface.destination = width > 0 ? { width, height } : null;
    });
    on("wp_viewport.destroy", (surface) => Object.assign(surface, { destination: null, cropped: false }));
    this.#handlers.on("wl_surface.commit", (message) => this.#commit(message, this.surface(message.object)));
  }

  #commit(message: TraceMessage, surface: SurfaceState): void {
    const { buffer } = surface.pending;
    if (buffer !== undefined) {
      surface.hasBuffer = buffer !== null;
      surface.bufferSize = (buffer && this.#sizes.get(buffer)) ?? null;
    }
    for (const callback of surface.callbacks.splice(0)) this.#callbacks.set(callback, { since: message.time, surface });
    this.emit("commit", message, surface);
    surface.pending = { damage: [], bufferDamage: [] };
  }

  #followRoles(): void {
    const link = (created: TraceObject, owner: TraceObject, isRole: boolean): void => {
      const surface = this.surface(owner);
      this.#surfaces.set(created, surface);
      if (isRole) surface.role = created.interface;
    };
    this.#handlers.on(".get_viewport .get_xdg_surface", (_, created: TraceObject, surface: TraceObject) => {
      link(created, surface, false);
    });
    this.#handlers.on(
      ".get_subsurface .get_layer_surface .get_lock_surface .get_shell_surface",
      (_, created: TraceObject, surface: TraceObject) => link(created, surface, true),
    );
    this.#handlers.on(
      "xdg_surface.get_toplevel xdg_surface.get_popup zxdg_surface_v6.get_toplevel zxdg_surface_v6.get_popup",
      ({ object }, created: TraceObject) => link(created, object, true),
    );
    this.#handlers.on("wl_pointer.set_cursor", (_, _serial: number, surface: TraceObject | null) => {
      if (surface) this.surface(surface).role = "cursor";
    });
  }

  #followBuffers(): void {
    const handlers = this.#handlers;
    handlers.on("wl_shm.create_pool", (message, pool: TraceObject, _fd: number, size: number) => {
      this.#pools.set(pool, { size, users: 1 });
      this.#share(message, size);
    });
    handlers.on("wl_shm_pool.resize", (message, size: number) => {
      const pool = this.#pools.get(message.object);
      if (!pool) return;
      this.#share(message, size - pool.size);
      pool.size = size;
    });
    handlers.on(
      "wl_shm_pool.create_buffer",
      ({ object }, buffer: TraceObject, _: number, width: number, height: number) => {
        this.#sizes.set(buffer, { width, height });
        const pool = this.#pools.get(object);
        if (!pool) return;
        pool.users++;
        this.#pools.set(buffer, pool);
      },
    );
    handlers.on("wl_shm_pool.destroy wl_buffer.destroy", (message) => {
      const pool = this.#pools.get(message.object);
      this.#pools.delete(message.object);
      if (pool && --pool.users === 0) this.#share(message, -pool.size);
    });
    handlers.on("zwp_linux_buffer_params_v1.create_immed", (_, buffer: TraceObject, width: number, height: number) => {
      this.#sizes.set(buffer, { width, height });
    });
    handlers.on("zwp_linux_buffer_params_v1.create", ({ object }, width: number, height: number) => {
      this.#sizes.set(object, { width, height });
    });
    handlers.on("zwp_linux_buffer_params_v1.created", ({ object }, buffer: TraceObject) => {
      const size = this.#sizes.get(object);
      if (size) this.#sizes.set(buffer, size);
    });
    handlers.on(".create_u32_rgba_buffer", (_, buffer: TraceObject) =>
      this.#sizes.set(buffer, { width: 1, height: 1 }),
    );
  }

  #share(message: TraceMessage, change: number): void {
    const bytes = (this.#shared.get(message.connection) ?? 0) + change;
    this.#shared.set(message.connection, bytes);
    this.emit("shm", message, bytes);
  }

  #followCallbacks(): void {
    this.#handlers.on("wl_display.sync", ({ time }, callback: TraceObject) => {
      this.#callbacks.set(callback, { since: time });
    });
    this.#handlers.on("wl_callback.done", (message) => {
      const awaited = this.#callbacks.get(message.object);
      this.#callbacks.delete(message.object);
      if (awaited?.surface) this.emit("frameDone", message, awaited.surface, awaited.since);
      else if (awaited) this.emit("roundTrip", message, awaited.since);
    });
  }
}
