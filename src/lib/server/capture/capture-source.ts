import {
  ExtForeignToplevelImageCaptureSourceManagerV1,
  type ExtImageCaptureSourceV1,
  ExtOutputImageCaptureSourceManagerV1,
} from "../../../../protocols/ext-image-capture-source-v1";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { Output } from "../output/output";
import { ExtToplevelHandle } from "../windows/ext-foreign-toplevel";
import type { CaptureTarget } from "./feed";

/** An ext_image_capture_source_v1. It is inert once its target is gone. */
export class CaptureSource extends ResourceObject<ExtImageCaptureSourceV1> {
  constructor(
    resource: Resource<ExtImageCaptureSourceV1>,
    readonly target: CaptureTarget,
  ) {
    super(resource);
    this.destroyWith(target);
  }
}

export class OutputSources extends Global<ExtOutputImageCaptureSourceManagerV1> {
  constructor(display: Display) {
    super(display, ExtOutputImageCaptureSourceManagerV1, { version: 1, privileged: true });
  }

  protected override bind(resource: Resource<ExtOutputImageCaptureSourceManagerV1>): void {
    resource.handle({
      createSource: (source, outputResource) => {
        const output = outputResource.owner(Output);
        if (output) new CaptureSource(source, output);
      },
    });
  }
}

export class WindowSources extends Global<ExtForeignToplevelImageCaptureSourceManagerV1> {
  constructor(display: Display) {
    super(display, ExtForeignToplevelImageCaptureSourceManagerV1, { version: 1, privileged: true });
  }

  protected override bind(resource: Resource<ExtForeignToplevelImageCaptureSourceManagerV1>): void {
    resource.handle({
      createSource: (source, handleResource) => {
        const window = handleResource.owner(ExtToplevelHandle)?.window;
        if (window) new CaptureSource(source, window);
      },
    });
  }
}
