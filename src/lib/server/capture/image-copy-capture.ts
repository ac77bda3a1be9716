import {
  type ExtImageCopyCaptureCursorSessionV1,
  ExtImageCopyCaptureManagerV1,
} from "../../../../protocols/ext-image-copy-capture-v1";
import { type Point, samePoint } from "../../base/geometry";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { CaptureSession } from "./capture-session";
import { CaptureSource, OutputSources, WindowSources } from "./capture-source";
import type { CaptureTarget, CursorFeed, FeedProvider } from "./feed";

/** ext_image_copy_capture_manager_v1, with its sources: pictures of outputs, windows and the cursor, always upright. */
export class ImageCopyCapture extends Global<ExtImageCopyCaptureManagerV1> {
  readonly #provider: FeedProvider;

  constructor(display: Display, provider: FeedProvider) {
    super(display, ExtImageCopyCaptureManagerV1, { version: 1, privileged: true });
    this.#provider = provider;
    new OutputSources(display).destroyWith(this);
    new WindowSources(display).destroyWith(this);
  }

  protected override bind(resource: Resource<ExtImageCopyCaptureManagerV1>): void {
    const provider = this.#provider;
    const { paintCursors } = ExtImageCopyCaptureManagerV1.Options;
    resource.handle({
      createSession: (session, source, options) => {
        if (options & ~paintCursors) throw resource.error("invalidOption", `there are no options ${options}`);
        const target = source.owner(CaptureSource)?.target;
        new CaptureSession(session, target ? provider.open(target, { cursor: options !== 0 }) : null, provider);
      },
      createPointerCursorSession: (session, source) =>
        new CursorSession(session, source.owner(CaptureSource)?.target, provider),
    });
  }
}

class CursorSession extends ResourceObject<ExtImageCopyCaptureCursorSessionV1> {
  #told: { position: Point; hotspot: Point } | null = null;

  constructor(
    resource: Resource<ExtImageCopyCaptureCursorSessionV1>,
    target: CaptureTarget | undefined,
    provider: FeedProvider,
  ) {
    super(resource);
    const open = (): CursorFeed | null => (target && !target.destroyed ? provider.openCursor(target) : null);
    let hasSession = false;
    this.handle({
      getCaptureSession: (session) => {
        if (hasSession) throw resource.error("duplicateSession", "it has a capture session already");
        hasSession = true;
        new CaptureSession(session, open(), provider);
      },
    });
    const feed = open();
    if (!feed) return;
    this.onDestroy(() => feed.destroy());
    this.onDestroy(feed.onChange(() => this.#report(feed)));
    this.#report(feed);
  }

  #report({ position, hotspot }: CursorFeed): void {
    const told = this.#told;
    this.#told = position && { position, hotspot };
    if (Boolean(position) !== Boolean(told)) this.send(position ? "enter" : "leave");
    if (!position) return;
    if (!told || !samePoint(position, told.position)) this.send("position", position.x | 0, position.y | 0);
    if (!told || !samePoint(hotspot, told.hotspot)) this.send("hotspot", hotspot.x | 0, hotspot.y | 0);
  }
}
