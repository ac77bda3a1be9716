import { ZxdgDecorationManagerV1, ZxdgToplevelDecorationV1 } from "../../../../protocols/xdg-decoration-unstable-v1";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { Toplevel } from "./xdg-toplevel";

/** Who draws a window's frame. */
export type DecorationMode = keyof typeof ZxdgToplevelDecorationV1.Mode;

/** Decides who draws a window's frame, given the client's wish, if it has one. */
export type DecorationPolicy = (toplevel: Toplevel, wish: DecorationMode | null) => DecorationMode;

const { Mode } = ZxdgToplevelDecorationV1;

/** zxdg_decoration_manager_v1: agrees on who draws the frames of windows. */
export class XdgDecorations extends Global<ZxdgDecorationManagerV1> {
  readonly #policy: DecorationPolicy;
  readonly #decorated = new WeakSet<Toplevel>();

  constructor(display: Display, policy: DecorationPolicy) {
    super(display, ZxdgDecorationManagerV1, { version: 1 });
    this.#policy = policy;
  }

  protected override bind(resource: Resource<ZxdgDecorationManagerV1>): void {
    resource.handle({
      getToplevelDecoration: (decoration, toplevelResource) => {
        const toplevel = toplevelResource.owner(Toplevel);
        if (toplevel) this.#decorate(toplevel, decoration);
      },
    });
  }

  #decorate(toplevel: Toplevel, resource: Resource<ZxdgToplevelDecorationV1>): void {
    if (this.#decorated.has(toplevel)) throw resource.error("alreadyConstructed", `${toplevel} has a decoration`);
    if (toplevel.surface.latestBuffer) throw resource.error("unconfiguredBuffer", `${toplevel} already has a buffer`);
    this.#decorated.add(toplevel);
    let wish: DecorationMode | null = null;
    let sent: DecorationMode | null = null;
    const ask = (mode: DecorationMode | null): void => {
      [wish, sent] = [mode, null];
      toplevel.configure();
    };
    const answer = (): void => {
      const mode = this.#policy(toplevel, wish);
      if (mode !== sent) resource.send("configure", Mode[mode]);
      sent = mode;
    };
    resource.onDestroy(() => this.#decorated.delete(toplevel));
    resource.onDestroy(toplevel.on("configure", answer));
    resource.onDestroy(
      toplevel.resource.onDestroy(() => resource.error("orphaned", "its toplevel was destroyed first").post()),
    );
    resource.handle({
      setMode: (mode) => {
        if (mode !== Mode.clientSide && mode !== Mode.serverSide)
          throw resource.error("invalidMode", `no mode ${mode}`);
        ask(mode === Mode.clientSide ? "clientSide" : "serverSide");
      },
      unsetMode: () => ask(null),
    });
    ask(null);
  }
}
