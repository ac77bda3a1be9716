// Sources and offers, in the shape that the four clipboard protocols share.

import type {
  ZwpPrimarySelectionOfferV1,
  ZwpPrimarySelectionSourceV1,
} from "../../../../protocols/primary-selection-unstable-v1";
import { Destroyable } from "../../base/lifetime";
import type { Shape } from "../../protocol/interface";
import { checkText, LIMITS } from "../core/limits";
import type { Resource } from "../core/resource";
import type { DataSource, Selection } from "./selection";

/** An interface that has at least the requests and events of another. */
type Like<S extends Shape> = Shape & Pick<S, "requests" | "events">;

/** A client's source. Once it is cancelled, it is destroyed. */
export class ClientSource<S extends Like<ZwpPrimarySelectionSourceV1>> extends Destroyable implements DataSource {
  readonly mimeTypes = new Set<string>();
  /** Whether it has been put on a clipboard or dragged. */
  used = false;
  readonly #resource: Resource<ZwpPrimarySelectionSourceV1>;

  constructor(resource: Resource<S>) {
    super();
    this.#resource = resource as unknown as Resource<ZwpPrimarySelectionSourceV1>;
    this.#resource.handle({ offer: (mimeType) => this.offer(mimeType) }, this);
    this.destroyWith(resource);
  }

  offer(mimeType: string): void {
    const { client } = this.#resource;
    if (this.mimeTypes.size >= LIMITS.mimeTypes) throw client.overLimit("MIME types", LIMITS.mimeTypes);
    this.mimeTypes.add(checkText(client, mimeType));
  }

  transfer(mimeType: string, fd: number): void {
    if (!this.destroyed) this.#resource.send("send", mimeType, fd);
  }

  cancel(): void {
    if (!this.destroyed) this.#resource.send("cancelled");
    this.destroy();
  }
}

/** Offers what is on a clipboard through the resource that `create` makes. It works until the clipboard changes. */
export function offerSelection<S extends Like<ZwpPrimarySelectionOfferV1>>(
  selection: Selection,
  create: () => Resource<S>,
): Resource<S> | null {
  const { source } = selection;
  if (!source) return null;
  const resource = create();
  const offer = resource as unknown as Resource<ZwpPrimarySelectionOfferV1>;
  offer.handle({
    receive: (mimeType, fd) =>
      selection.source === source && source.transfer(checkText(offer.client, mimeType), fd.number),
  });
  for (const mimeType of source.mimeTypes) offer.send("offer", mimeType);
  return resource;
}
