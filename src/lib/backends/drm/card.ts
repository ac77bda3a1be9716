import { WlShm } from "../../../../protocols/wayland";
import { causeOf, UsageError, WltkError } from "../../base/errors";
import { nearestMode, type ScreenSpec } from "../../compositor/index";
import { drm } from "../../ffi/drm";
import { libc, SystemError } from "../../ffi/libc";
import { toFourcc } from "../../image/fourcc";
import { Destroyable } from "../../server/index";
import type { BackendContext } from "../backend";
import { heldByAnother, type Session } from "../console/session";
import { AtomicCommit, CommitFlag } from "./commit";
import { Leases } from "./leases";
import { DrmMonitor, type Pipeline, type Traits } from "./monitor";
import {
  type Connector,
  type KmsObject,
  type Mode,
  type Plane,
  PlaneType,
  propertyOf,
  readConnectors,
  readCrtcs,
  readIdentity,
  readPlanes,
  saveCrtc,
} from "./objects";

const Cap = { dumbBuffer: 0x1, preferShadow: 0x4, cursorWidth: 0x8, cursorHeight: 0x9 } as const;
const ClientCap = { atomic: 3, cursorHotspot: 6 } as const;
const EVENT_FLIP_COMPLETE = 2;
const ROTATE_0 = 1;

/** A graphics card, with an output for each monitor on it. */
export class Card extends Destroyable {
  readonly #context: BackendContext;
  readonly #session: Session;
  readonly #path: string;
  readonly #fd: number;
  readonly #crtcs: readonly KmsObject[];
  readonly #planes: readonly Plane[];
  readonly #monitors = new Set<DrmMonitor>();
  /** What the user asked for, by the name of the connector that it fell to. */
  readonly #wishes = new Map<string, ScreenSpec>();
  readonly #events = Buffer.alloc(1024);
  /** Null if this user cannot lend anything; undefined until there is a headset. */
  #leases: Leases | null | undefined;

  constructor(context: BackendContext, session: Session, path: string) {
    super();
    this.destroyWith(session);
    this.#context = context;
    this.#session = session;
    this.#path = path;
    const { fd, close } = session.openDevice(path);
    this.onDestroy(close);
    this.#fd = fd;
    if (!drm.drmIsMaster(fd)) throw heldByAnother(path);
    if (drm.drmSetClientCap(fd, ClientCap.atomic, 1) !== 0 || !this.#capability(Cap.dumbBuffer)) {
      throw new WltkError("unsupported", `the driver of ${path} has no atomic modesetting; use --framebuffer`);
    }
    // A virtual device hides its cursor plane from those who do not promise to tell it the hotspot.
    drm.drmSetClientCap(fd, ClientCap.cursorHotspot, 1);
    this.#crtcs = readCrtcs(fd);
    this.#planes = readPlanes(fd);
  }

  /** Takes the screens from the console, until it is destroyed. */
  start(): void {
    const connectors = readConnectors(this.#fd);
    this.#assignWishes(connectors.filter(hasMonitor));
    const restorers = this.#crtcs.map((crtc) => saveCrtc(this.#fd, crtc, connectors));
    this.onDestroy(() => {
      // First, since freeing a buffer that is on show would turn its monitor off.
      if (this.#session.active) for (const restore of restorers) restore();
      for (const monitor of this.#monitors) monitor.destroy();
    });
    this.#session.watch(this.#fd, () => this.#readEvents()).destroyWith(this);
    this.#session.on("resume", () => this.#takeOver(readConnectors(this.#fd)));
    this.#session.on("pause", () => this.#leases?.offer([]));
    this.#takeOver(connectors);
  }

  /** Follows monitors that have come, gone or been swapped for others. */
  rescan(): void {
    if (this.#session.active) this.#follow(readConnectors(this.#fd));
  }

  #capability(name: number): number {
    const value = new BigUint64Array(1);
    return drm.drmGetCap(this.#fd, name, value) === 0 ? Number(value[0]) : 0;
  }

  #assignWishes(connectors: readonly Connector[]): void {
    for (const [index, wish] of this.#context.wanted.entries()) {
      const connector = connectors[index];
      if (!connector) {
        throw new UsageError(
          `${this.#context.wanted.length} outputs are wanted, and ${this.#path} has monitors for ${index}`,
        );
      }
      if (!nearestMode(connector.modes, { refresh: 0, ...wish })) {
        const sizes = [...new Set(connector.modes.map(({ width, height }) => `${width}x${height}`))].join(", ");
        throw new UsageError(`${connector.name} cannot show ${wish.width}x${wish.height}; it has ${sizes}`);
      }
      this.#wishes.set(connector.name, wish);
    }
  }

  /** Turns off whatever the last owner of the device left on, so that nothing of it shows or is in the way. */
  #takeOver(connectors: readonly Connector[]): void {
    using commit = new AtomicCommit(this.#fd);
    for (const connector of connectors) commit.set(connector, { CRTC_ID: 0 });
    for (const crtc of this.#crtcs) commit.set(crtc, { ACTIVE: 0, MODE_ID: 0, GAMMA_LUT: 0, DEGAMMA_LUT: 0, CTM: 0 });
    for (const plane of this.#planes) commit.set(plane, { FB_ID: 0, CRTC_ID: 0, rotation: ROTATE_0 });
    const errno = commit.submit(CommitFlag.allowModeset);
    // The user may have switched away again already.
    if (errno && !drm.drmIsMaster(this.#fd)) return;
    if (errno) throw new SystemError(`take over ${this.#path}`, errno);
    for (const monitor of this.#monitors) monitor.forgetMode();
    this.#follow(connectors);
  }

  #follow(connectors: readonly Connector[]): void {
    const unclaimed = new Map(connectors.filter(hasMonitor).map((connector) => [connector.id, connector]));
    for (const monitor of this.#monitors) {
      const known = monitor.pipeline.connector;
      const now = unclaimed.get(known.id);
      if (!now || !Bun.deepEquals(now.modes, known.modes)) {
        this.#monitors.delete(monitor);
        monitor.unplug();
        continue;
      }
      unclaimed.delete(known.id);
      if (propertyOf(now, "link-status")) monitor.forgetMode();
    }
    for (const connector of unclaimed.values()) this.#plugIn(connector);
    this.#offerHeadsets(connectors.filter((connector) => connector.modes.length > 0 && !hasMonitor(connector)));
  }

  #offerHeadsets(headsets: readonly Connector[]): void {
    if (headsets.length > 0 && this.#leases === undefined) {
      try {
        const findPipeline = this.#freePipeline.bind(this);
        this.#leases = new Leases(this.#context.display, this.#fd, this.#path, findPipeline).destroyWith(this);
      } catch (error) {
        this.#leases = null;
        this.#context.warn(
          `no headset is offered to programs, since ${this.#path} cannot be opened: ${causeOf(error)}`,
        );
      }
    }
    this.#leases?.offer(headsets);
  }

  #plugIn(connector: Connector): void {
    const { name, modes, physicalSize } = connector;
    const pipeline = this.#freePipeline(connector);
    const monitor = pipeline && new DrmMonitor(this.#fd, pipeline, this.#traits);
    const wish = this.#wishes.get(name);
    const wanted = wish && nearestMode(modes, { refresh: (modes[0] as Mode).refresh, ...wish });
    const mode = (wanted ? [wanted] : modes).find((each) => monitor?.testMode(each));
    if (!monitor || !mode) {
      monitor?.destroy();
      this.#context.warn(
        `${name} stays dark: ${this.#path} cannot drive it${this.#monitors.size > 0 ? " as well" : ""}`,
      );
      return;
    }
    const { width, height, refresh } = mode;
    const { make, model } = readIdentity(this.#fd, connector);
    const identity = { name, make, model, description: `${make} ${model} (${name})` };
    this.#monitors.add(monitor);
    monitor.on("failure", (error) => this.#fail(monitor, error));
    monitor.plugIn(this.#context, {
      ...identity,
      ...wish,
      width,
      height,
      refresh,
      physicalSize: physicalSize.width > 0 ? physicalSize : undefined,
    });
  }

  get #traits(): Traits {
    const cursorSize = { width: this.#capability(Cap.cursorWidth), height: this.#capability(Cap.cursorHeight) };
    return { cursorSize, prefersShadow: this.#capability(Cap.preferShadow) !== 0 };
  }

  #freePipeline(connector: Connector, taken: readonly Pipeline[] = []): Pipeline | undefined {
    const shown = [...this.#monitors].map(({ pipeline }) => pipeline);
    const used = new Set([...shown, ...(this.#leases?.pipelines ?? []), ...taken].flatMap(Object.values));
    for (const [index, crtc] of this.#crtcs.entries()) {
      const plane = (type: number, format: number): Plane | undefined =>
        this.#planes
          .filter((each) => !used.has(each) && each.crtcMask & (1 << index))
          .find((each) => propertyOf(each, "type") === type && each.formats.includes(toFourcc(format)));
      const primary = plane(PlaneType.primary, WlShm.Format.xrgb8888);
      if (used.has(crtc) || !(connector.crtcMask & (1 << index)) || !primary) continue;
      return { connector, crtc, primary, cursor: plane(PlaneType.cursor, WlShm.Format.argb8888) };
    }
    return undefined;
  }

  /** A commit fails as its monitor is pulled out, before the news of that. Any other failure is the end. */
  #fail(monitor: DrmMonitor, error: unknown): void {
    try {
      this.rescan();
    } catch {
      // The first error says more.
    }
    if (!monitor.destroyed) this.#context.end(error);
  }

  /** Each is a struct drm_event_vblank. */
  #readEvents(): void {
    const events = this.#events;
    const length = libc.read(this.#fd, events, events.length);
    for (let at = 0; at < length; at += events.readUInt32LE(at + 4)) {
      if (events.readUInt32LE(at) !== EVENT_FLIP_COMPLETE) continue;
      const [tag, sequence] = [events.readUInt32LE(at + 8), events.readUInt32LE(at + 24)];
      const time = events.readUInt32LE(at + 16) * 1000 + events.readUInt32LE(at + 20) / 1000;
      // A device without a vertical blank counts none.
      for (const monitor of this.#monitors) if (monitor.tag === tag) monitor.flipped(sequence > 0 ? time : null);
    }
  }
}

/** A headset is no part of the desktop. */
function hasMonitor(connector: Connector): boolean {
  return connector.modes.length > 0 && !propertyOf(connector, "non-desktop");
}
