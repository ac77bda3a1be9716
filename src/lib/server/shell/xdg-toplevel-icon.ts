import { XdgToplevelIconManagerV1, type XdgToplevelIconV1 } from "../../../../protocols/xdg-toplevel-icon-v1";
import type { Unsubscribe } from "../../base/emitter";
import type { Pixels } from "../../image/pixels";
import type { Display } from "../core/display";
import { checkText } from "../core/limits";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { ClientBuffer } from "../surface/buffer";
import { HintGlobal } from "../surface/hint-global";
import { copyBuffer } from "./buffer-copy";
import { Toplevel } from "./xdg-toplevel";

/** A window's icon. It has a name, pictures or both. */
export interface WindowIcon {
  /** In the icon theme. */
  readonly name: string | null;
  /** Squares, from small to large. */
  readonly images: readonly { readonly pixels: Pixels; readonly scale: number }[];
}

/** A larger picture is scaled down. */
const MAX_SIDE = 512;
/** Of all the pictures that a window keeps. The largest ones are left out. */
const MAX_PIXELS = 2 * MAX_SIDE ** 2;

/** xdg_toplevel_icon_manager_v1: `of(surface)` is a window's icon. */
export class XdgToplevelIcons extends HintGlobal<XdgToplevelIconManagerV1, WindowIcon> {
  readonly #sizes: readonly number[];
  readonly #watched = new WeakSet<Toplevel>();

  /** @param sizes Those that a client with a scalable icon should draw it at. */
  constructor(display: Display, sizes: readonly number[] = []) {
    super(display, XdgToplevelIconManagerV1, { version: 1 });
    this.#sizes = sizes;
  }

  protected override bind(resource: Resource<XdgToplevelIconManagerV1>): void {
    resource.handle({
      createIcon: (icon) => new Icon(icon),
      setIcon: (toplevelResource, iconResource) => {
        const [toplevel, icon] = [toplevelResource.owner(Toplevel), iconResource?.owner(Icon)?.assign() ?? null];
        if (toplevel) this.#set(toplevel, icon);
      },
    });
    for (const size of this.#sizes) resource.send("iconSize", size);
    resource.send("done");
  }

  #set(toplevel: Toplevel, icon: WindowIcon | null): void {
    this.setAtCommit(toplevel.surface, icon, toplevel);
    if (!this.#watched.has(toplevel)) toplevel.onDestroy(() => this.withdraw(toplevel.surface, toplevel));
    this.#watched.add(toplevel);
  }
}

class Icon extends ResourceObject<XdgToplevelIconV1> {
  /** By size and scale. */
  readonly #buffers = new Map<string, { buffer: ClientBuffer; scale: number; unwatch: Unsubscribe }>();
  #name: string | null = null;
  #assigned = false;

  constructor(resource: Resource<XdgToplevelIconV1>) {
    super(resource);
    this.onDestroy(() => {
      for (const { unwatch } of this.#buffers.values()) unwatch();
    });
    this.handle({
      setName: (name) => {
        this.#assertMutable();
        this.#name = checkText(this.client, name) || null;
      },
      addBuffer: (buffer, scale) => this.#add(buffer.owner(ClientBuffer), scale),
    });
  }

  /** Makes it immutable, and returns a copy of what it shows; null if it is empty. */
  assign(): WindowIcon | null {
    this.#assigned = true;
    const images: WindowIcon["images"][number][] = [];
    let room = MAX_PIXELS;
    for (const { buffer, scale } of [...this.#buffers.values()].sort((a, b) => sideOf(a.buffer) - sideOf(b.buffer))) {
      room -= Math.min(sideOf(buffer), MAX_SIDE) ** 2;
      if (room >= 0) images.push({ pixels: copyBuffer(buffer, MAX_SIDE), scale });
    }
    return this.#name || images.length > 0 ? { name: this.#name, images } : null;
  }

  #add(buffer: ClientBuffer | null, scale: number): void {
    this.#assertMutable();
    if (!buffer?.isShm || buffer.size.height !== sideOf(buffer))
      throw this.resource.error("invalidBuffer", "an icon's buffer must be a square of wl_shm");
    const key = `${sideOf(buffer)}@${scale}`;
    this.#buffers.get(key)?.unwatch();
    const unwatch = buffer.onDestroy(() => {
      if (!this.client.destroyed) this.resource.error("noBuffer", `${buffer} was destroyed before its icon`).post();
    });
    this.#buffers.set(key, { buffer, scale, unwatch });
  }

  #assertMutable(): void {
    if (this.#assigned) throw this.resource.error("immutable", "it has been given to a window");
  }
}

function sideOf({ size }: ClientBuffer): number {
  return size.width;
}
