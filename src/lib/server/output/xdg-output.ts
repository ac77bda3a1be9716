import type { WlOutput } from "../../../../protocols/wayland";
import { ZxdgOutputManagerV1, type ZxdgOutputV1 } from "../../../../protocols/xdg-output-unstable-v1";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { Output } from "./output";

/** From this version on, wl_output.done ends a change in place of the extension's own event. */
const SHARED_DONE_VERSION = 3;

/** zxdg_output_manager_v1: the logical area of each output. */
export class XdgOutputs extends Global<ZxdgOutputManagerV1> {
  constructor(display: Display) {
    super(display, ZxdgOutputManagerV1, { version: 3 });
  }

  protected override bind(resource: Resource<ZxdgOutputManagerV1>): void {
    resource.handle({ getXdgOutput: follow });
  }
}

function follow(resource: Resource<ZxdgOutputV1>, outputResource: Resource<WlOutput>): void {
  const output = outputResource.owner(Output);
  if (!output) return;
  const describe = (): void => {
    const { x, y, width, height } = output.area;
    resource.send("logicalPosition", x, y);
    resource.send("logicalSize", width, height);
    if (resource.version < SHARED_DONE_VERSION) resource.send("done");
  };
  resource.send("name", output.identity.name);
  resource.send("description", output.identity.description);
  describe();
  if (resource.version >= SHARED_DONE_VERSION) outputResource.send("done");
  resource.onDestroy(output.on("change", describe));
}
