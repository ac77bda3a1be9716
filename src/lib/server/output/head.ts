import { ZwlrOutputHeadV1, type ZwlrOutputModeV1 } from "../../../../protocols/wlr-output-management-unstable-v1";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import type { OutputIdentity, OutputMode, OutputState } from "./output";

/** A screen that can be configured, whether it is in use or not. */
export interface Head {
  readonly identity: OutputIdentity;
  readonly enabled: boolean;
  readonly state: OutputState;
}

/** The state that a client wants for each head; null to turn it off. */
export type HeadChanges<H extends Head = Head> = ReadonlyMap<H, OutputState | null>;

/** The compositor's side of output management. */
export interface HeadOwner<H extends Head = Head> {
  heads(): readonly H[];
  /** Whether the changes would work. */
  test(changes: HeadChanges<H>): boolean;
  /** Makes changes that have passed `test`. */
  apply(changes: HeadChanges<H>): void;
}

/** One client's view of a head. A head lists one mode: its current one. */
export class HeadHandle extends ResourceObject<ZwlrOutputHeadV1> {
  #mode: ModeHandle | null = null;

  constructor(
    resource: Resource<ZwlrOutputHeadV1>,
    readonly head: Head,
  ) {
    super(resource);
    const { name, description, make, model } = head.identity;
    this.send("name", name);
    this.send("description", description);
    this.send("make", make);
    this.send("model", model);
  }

  describe(): void {
    const { mode, position, scale, transform } = this.head.state;
    const stale = this.#mode;
    if (!stale || stale.destroyed || !Bun.deepEquals(stale.mode, mode)) {
      this.#mode = new ModeHandle(this.resource.send("mode"), this.head, mode);
    }
    this.send("enabled", Number(this.head.enabled));
    if (this.head.enabled && this.#mode) {
      this.send("currentMode", this.#mode.resource);
      this.send("position", position.x, position.y);
      this.send("transform", transform);
      this.send("scale", scale);
      this.send("adaptiveSync", ZwlrOutputHeadV1.AdaptiveSyncState.disabled);
    }
    if (stale !== this.#mode) stale?.finish();
  }

  finish(): void {
    this.#mode?.finish();
    this.send("finished");
    this.destroy();
  }
}

export class ModeHandle extends ResourceObject<ZwlrOutputModeV1> {
  constructor(
    resource: Resource<ZwlrOutputModeV1>,
    readonly head: Head,
    readonly mode: OutputMode,
  ) {
    super(resource);
    this.send("size", mode.width, mode.height);
    if (mode.refresh > 0) this.send("refresh", Math.round(mode.refresh * 1000));
    this.send("preferred");
  }

  finish(): void {
    this.send("finished");
    this.destroy();
  }
}
