import {
  type OrgKdeKwinServerDecoration,
  OrgKdeKwinServerDecorationManager,
} from "../../../../protocols/server-decoration";
import type { Display } from "../core/display";
import type { Resource } from "../core/resource";
import { HintGlobal } from "../surface/hint-global";
import { Surface } from "../surface/surface";

/** In the order of the protocol's `mode`. */
const MODES = ["none", "clientSide", "serverSide"] as const;

/** Who draws a window's frame, if anyone. */
export type KdeDecorationMode = (typeof MODES)[number];

/** How a compositor decides on frames. */
export interface KdeDecorationOptions {
  /** For a client that has no wish. */
  defaultMode: KdeDecorationMode;
  /** Answers a client's wish. By default it is granted. */
  decide?: (surface: Surface, wish: KdeDecorationMode) => KdeDecorationMode;
}

/** org_kde_kwin_server_decoration_manager: the forerunner of xdg-decoration, which GTK speaks. `of` gives the mode. */
export class KdeServerDecorations extends HintGlobal<OrgKdeKwinServerDecorationManager, KdeDecorationMode> {
  readonly #options: KdeDecorationOptions;

  constructor(display: Display, options: KdeDecorationOptions) {
    super(display, OrgKdeKwinServerDecorationManager, { version: 1 });
    this.#options = options;
  }

  protected override bind(resource: Resource<OrgKdeKwinServerDecorationManager>): void {
    resource.handle({ create: (decoration, surface) => this.#serve(decoration, Surface.from(surface)) });
    resource.send("defaultMode", MODES.indexOf(this.#options.defaultMode));
  }

  #serve(resource: Resource<OrgKdeKwinServerDecoration>, surface: Surface): void {
    const { defaultMode, decide } = this.#options;
    const settle = (mode: KdeDecorationMode): void => {
      this.setNow(surface, mode, resource);
      resource.send("mode", MODES.indexOf(mode));
    };
    let lastWish: KdeDecorationMode | undefined;
    resource.onDestroy(() => this.withdraw(surface, resource));
    resource.handle({
      requestMode: (number) => {
        const wish = MODES[number];
        // A client may answer a refusal with the same wish, without end.
        if (!wish || wish === lastWish) return;
        lastWish = wish;
        settle(decide?.(surface, wish) ?? wish);
      },
    });
    settle(defaultMode);
  }
}
