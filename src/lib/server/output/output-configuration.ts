import {
  type ZwlrOutputConfigurationHeadV1,
  type ZwlrOutputConfigurationV1,
  ZwlrOutputHeadV1,
} from "../../../../protocols/wlr-output-management-unstable-v1";
import { TRANSFORM_NAMES } from "../../image/transform";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { type Head, HeadHandle, type HeadOwner, ModeHandle } from "./head";
import type { OutputState } from "./output";

/** A client's proposal for all the heads, to be tested or applied once. */
export class OutputConfiguration<H extends Head> extends ResourceObject<ZwlrOutputConfigurationV1> {
  readonly #heads = new Map<Head, HeadConfiguration | null>();
  readonly #owner: HeadOwner<H>;
  readonly #isCurrent: () => boolean;
  #used = false;

  constructor(resource: Resource<ZwlrOutputConfigurationV1>, owner: HeadOwner<H>, isCurrent: () => boolean) {
    super(resource);
    this.#owner = owner;
    this.#isCurrent = isCurrent;
    this.handle({
      enableHead: (configuration, handle) => {
        // It has no destructor of its own.
        configuration.destroyWith(resource);
        const head = this.#claim(handle);
        if (head) this.#heads.set(head, new HeadConfiguration(configuration, head));
      },
      disableHead: (handle) => {
        const head = this.#claim(handle);
        if (head) this.#heads.set(head, null);
      },
      test: () => this.send(this.#conclude(false)),
      apply: () => this.send(this.#conclude(true)),
    });
  }

  #assertUnused(): void {
    if (this.#used) throw this.resource.error("alreadyUsed", "it was already applied or tested");
  }

  #claim(handle: Resource<ZwlrOutputHeadV1>): Head | undefined {
    this.#assertUnused();
    const head = handle.owner(HeadHandle)?.head;
    if (head && this.#heads.has(head))
      throw this.resource.error("alreadyConfiguredHead", `${head.identity.name} is given twice`);
    return head;
  }

  #conclude(apply: boolean): "succeeded" | "failed" | "cancelled" {
    this.#assertUnused();
    this.#used = true;
    if (!this.#isCurrent()) return "cancelled";
    const changes = new Map<H, OutputState | null>();
    let possible = true;
    for (const head of this.#owner.heads()) {
      const wanted = this.#heads.get(head);
      if (wanted === undefined) throw this.resource.error("unconfiguredHead", `${head.identity.name} is left out`);
      if (wanted?.adaptiveSync) possible = false;
      changes.set(head, wanted && { ...head.state, ...wanted.change });
    }
    if (!possible || !this.#owner.test(changes)) return "failed";
    if (apply) this.#owner.apply(changes);
    return "succeeded";
  }
}

class HeadConfiguration extends ResourceObject<ZwlrOutputConfigurationHeadV1> {
  change: Partial<OutputState> = {};
  adaptiveSync: boolean | undefined;

  constructor(resource: Resource<ZwlrOutputConfigurationHeadV1>, head: Head) {
    super(resource);
    this.handle({
      setMode: (modeResource) => {
        const handle = modeResource.owner(ModeHandle);
        if (handle && handle.head !== head) throw resource.error("invalidMode", "the mode is another head's");
        this.#set("mode", handle?.mode ?? head.state.mode);
      },
      setCustomMode: (width, height, refresh) => {
        if (width <= 0 || height <= 0 || refresh < 0) throw resource.error("invalidCustomMode", "the mode is empty");
        this.#set("mode", { width, height, refresh: refresh / 1000 || head.state.mode.refresh });
      },
      setPosition: (x, y) => this.#set("position", { x, y }),
      setTransform: (transform) => {
        if (!TRANSFORM_NAMES[transform]) throw resource.error("invalidTransform", `there is no transform ${transform}`);
        this.#set("transform", transform);
      },
      setScale: (scale) => {
        if (scale <= 0) throw resource.error("invalidScale", `the scale ${scale} is not positive`);
        this.#set("scale", scale);
      },
      setAdaptiveSync: (state) => {
        const { enabled } = ZwlrOutputHeadV1.AdaptiveSyncState;
        if (state > enabled) throw resource.error("invalidAdaptiveSyncState", `there is no state ${state}`);
        if (this.adaptiveSync !== undefined) throw resource.error("alreadySet", "adaptive sync is set twice");
        this.adaptiveSync = state === enabled;
      },
    });
  }

  #set<Key extends keyof OutputState>(key: Key, value: OutputState[Key]): void {
    if (key in this.change) throw this.resource.error("alreadySet", `the ${key} is set twice`);
    this.change = { ...this.change, [key]: value };
  }
}
