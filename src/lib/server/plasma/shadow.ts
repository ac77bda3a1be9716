import { type OrgKdeKwinShadow, OrgKdeKwinShadowManager } from "../../../../protocols/shadow";
import type { WlBuffer } from "../../../../protocols/wayland";
import type { Size } from "../../base/geometry";
import type { Pixels } from "../../image/pixels";
import type { Display } from "../core/display";
import type { Resource } from "../core/resource";
import { copyBuffer } from "../shell/buffer-copy";
import { ClientBuffer } from "../surface/buffer";
import { HintGlobal } from "../surface/hint-global";
import { Surface } from "../surface/surface";

type Side = "left" | "top" | "right" | "bottom";
type Place = Side | "topLeft" | "topRight" | "bottomLeft" | "bottomRight";

/** A shadow in eight pieces. The corners keep their size, and the sides stretch between them. */
export interface ShadowHint {
  /** How far it reaches beyond the window. */
  readonly offsets: Readonly<Record<Side, number>>;
  /** `size` is that to draw `pixels` at. */
  readonly tiles: Readonly<Partial<Record<Place, { readonly pixels: Pixels; readonly size: Size }>>>;
}

/** Larger tiles are kept scaled down, which a shadow does not show. */
const MAX_SIDE = 256;

/** org_kde_kwin_shadow_manager: `of(surface)` is the shadow to draw around it. */
export class KdeShadows extends HintGlobal<OrgKdeKwinShadowManager, ShadowHint> {
  constructor(display: Display) {
    super(display, OrgKdeKwinShadowManager, { version: 2 });
  }

  protected override bind(resource: Resource<OrgKdeKwinShadowManager>): void {
    resource.handle({
      create: (shadow, surface) => this.#serve(shadow, Surface.from(surface)),
      unset: (surface) => this.setAtCommit(Surface.from(surface), null),
    });
  }

  #serve(resource: Resource<OrgKdeKwinShadow>, surface: Surface): void {
    const offsets = { left: 0, top: 0, right: 0, bottom: 0 };
    const attached = new Map<Place, ClientBuffer | null>();
    let committed: ShadowHint | null = null;
    const attach = (place: Place) => (buffer: Resource<WlBuffer>) => attached.set(place, buffer.owner(ClientBuffer));
    const setOffset = (side: Side) => (offset: number) => (offsets[side] = offset);
    resource.handle({
      attachLeft: attach("left"),
      attachTopLeft: attach("topLeft"),
      attachTop: attach("top"),
      attachTopRight: attach("topRight"),
      attachRight: attach("right"),
      attachBottomRight: attach("bottomRight"),
      attachBottom: attach("bottom"),
      attachBottomLeft: attach("bottomLeft"),
      setLeftOffset: setOffset("left"),
      setTopOffset: setOffset("top"),
      setRightOffset: setOffset("right"),
      setBottomOffset: setOffset("bottom"),
      commit: () => {
        const tiles = { ...committed?.tiles };
        for (const [place, buffer] of attached) {
          if (buffer && !buffer.destroyed) tiles[place] = { pixels: copyBuffer(buffer, MAX_SIDE), size: buffer.size };
        }
        attached.clear();
        committed = { offsets: { ...offsets }, tiles };
        this.setAtCommit(surface, committed, resource);
      },
      destroy: () => this.withdraw(surface, resource),
    });
  }
}
