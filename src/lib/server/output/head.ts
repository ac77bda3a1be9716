import { ZwlrOutputHeadV1, type ZwlrOutputModeV1 } from "../../../../protocols/wlr-output-management-unstable-v1";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import type { OutputIdentity, OutputMode, OutputState } from "./output";

/** A screen that can be configured, whether it is in use or not. */
export interface Head {
  readonly identity: OutputIdentity;
  readonly enabled: boolean;
  readonly state: OutputState;
  /** The modes of a real monitor, the preferred one first. Without any, it lists only its current one. */
  readonly modes?: readonly OutputMode[];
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

/** One client's view of a head. */
export class HeadHandle extends ResourceObject<ZwlrOutputHeadV1> {
  #modes: readonly ModeHandle[] = [];

  constructor(
    resource: Resource<ZwlrOutputHeadV1>,
    readonly head: Head,
  ) {
    super(resource);
    const { name, description, make, model, physicalSize } = head.identity;
    this.send("name", name);
    this.send("description", description);
    if (physicalSize) this.send("physicalSize", physicalSize.width, physicalSize.height);
    this.send("make", make);
    this.send("model", model);
  }

  describe(): void {
    const { mode, position, scale, transform } = this.head.state;
    const before = this.#modes;
    const find = (wanted: OutputMode): ModeHandle | undefined =>
      this.#modes.find((handle) => !handle.destroyed && Bun.deepEquals(handle.mode, wanted));
    this.#modes = (this.head.modes?.length ? this.head.modes : [mode]).map(
      (listed, index) => find(listed) ?? new ModeHandle(this.resource.send("mode"), this.head, listed, index === 0),
    );
    const current = find(mode);
    this.send("enabled", Number(this.head.enabled));
    if (this.head.enabled) {
      if (current) this.send("currentMode", current.resource);
      this.send("position", position.x, position.y);
      this.send("transform", transform);
      this.send("scale", scale);
      this.send("adaptiveSync", ZwlrOutputHeadV1.AdaptiveSyncState.disabled);
    }
    for (const handle of before) if (!this.#modes.includes(handle)) handle.finish();
  }

  finish(): void {
    for (const handle of this.#modes) handle.finish();
    this.send("finished");
    this.destroy();
  }
}

export class ModeHandle extends ResourceObject<ZwlrOutputModeV1> {
  constructor(
    resource: Resource<ZwlrOutputModeV1>,
    readonly head: Head,
    readonly mode: OutputMode,
    isPreferred: boolean,
  ) {
    super(resource);
    this.send("size", mode.width, mode.height);
    if (mode.refresh > 0) this.send("refresh", Math.round(mode.refresh * 1000));
    if (isPreferred) this.send("preferred");
  }

  finish(): void {
    this.send("finished");
    this.destroy();
  }
}
