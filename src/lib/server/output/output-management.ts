import { ZwlrOutputManagerV1 } from "../../../../protocols/wlr-output-management-unstable-v1";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { type Head, HeadHandle, type HeadOwner } from "./head";
import { OutputConfiguration } from "./output-configuration";

/** zwlr_output_manager_v1: lets a client such as wlr-randr arrange the outputs. */
export class OutputManagement<H extends Head = Head> extends Global<ZwlrOutputManagerV1> {
  readonly #owner: HeadOwner<H>;
  readonly #announced = new Map<Resource<ZwlrOutputManagerV1>, Map<Head, HeadHandle>>();
  #serial: number;

  constructor(display: Display, owner: HeadOwner<H>) {
    super(display, ZwlrOutputManagerV1, { version: 4, privileged: true });
    this.#owner = owner;
    this.#serial = display.nextSerial();
  }

  /** Call this after any head has come, gone or changed. */
  announce(): void {
    this.#serial = this.display.nextSerial();
    for (const resource of this.resources) this.#announceTo(resource);
  }

  protected override bind(resource: Resource<ZwlrOutputManagerV1>): void {
    resource.handle({
      createConfiguration: (configuration, serial) =>
        new OutputConfiguration(configuration, this.#owner, () => serial === this.#serial),
      stop: () => resource.send("finished"),
    });
    this.#announceTo(resource);
  }

  protected override unbind(resource: Resource<ZwlrOutputManagerV1>): void {
    this.#announced.delete(resource);
  }

  #announceTo(resource: Resource<ZwlrOutputManagerV1>): void {
    const handles = this.#announced.get(resource) ?? new Map<Head, HeadHandle>();
    this.#announced.set(resource, handles);
    const heads: readonly Head[] = this.#owner.heads();
    for (const [head, handle] of handles) {
      if (heads.includes(head)) continue;
      handle.finish();
      handles.delete(head);
    }
    for (const head of heads) {
      const handle = handles.get(head) ?? new HeadHandle(resource.send("head"), head);
      handles.set(head, handle);
      if (!handle.destroyed) handle.describe();
    }
    resource.send("done", this.#serial);
  }
}
