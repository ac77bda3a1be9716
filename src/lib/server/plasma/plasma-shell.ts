import { OrgKdePlasmaShell, OrgKdePlasmaSurface } from "../../../../protocols/plasma-shell";
import type { Point } from "../../base/geometry";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { Output } from "../output/output";
import { Surface } from "../surface/surface";

/** What part of the shell a window is. */
export type PlasmaRole = keyof typeof OrgKdePlasmaSurface.Role;

/** What the shell has asked for one of its windows. None of it waits for a commit. */
export interface PlasmaSurfaceState {
  readonly role: PlasmaRole;
  readonly output: Output | null;
  /** Of its geometry, in the outputs' space. */
  readonly position: Point | null;
  readonly opensUnderCursor: boolean;
  /** For a role that takes no focus otherwise. */
  readonly takesFocus: boolean;
  readonly skipTaskbar: boolean;
  readonly skipSwitcher: boolean;
}

const { autoHide, windowsCanCover } = OrgKdePlasmaSurface.PanelBehavior;
const ROLES = Object.keys(OrgKdePlasmaSurface.Role) as PlasmaRole[];

/** org_kde_plasma_shell: lets Plasma place its own windows, and say what each is for. */
export class PlasmaShell extends Global<OrgKdePlasmaShell, { surface: [surface: PlasmaSurface] }> {
  readonly #surfaces = new WeakMap<Surface, PlasmaSurface>();

  constructor(display: Display) {
    super(display, OrgKdePlasmaShell, { version: 8 });
  }

  of(surface: Surface): PlasmaSurface | null {
    const found = this.#surfaces.get(surface);
    return found && !found.destroyed ? found : null;
  }

  protected override bind(resource: Resource<OrgKdePlasmaShell>): void {
    resource.handle({
      getSurface: (plasmaResource, surfaceResource) => {
        const surface = Surface.from(surfaceResource);
        if (this.of(surface)) throw resource.client.invalidRequest(`${surface} has a Plasma surface already`);
        const plasmaSurface = new PlasmaSurface(plasmaResource, surface);
        this.#surfaces.set(surface, plasmaSurface);
        this.emit("surface", plasmaSurface);
      },
    });
  }
}

interface PlasmaSurfaceEvents {
  change: [change: Partial<PlasmaSurfaceState>];
  /** A panel asks to be hidden until the pointer touches its edge, or to be shown again. Answer with `reportHidden`. */
  autoHide: [hide: boolean];
}

/** An org_kde_plasma_surface. Its surface is an xdg toplevel besides. */
export class PlasmaSurface extends ResourceObject<OrgKdePlasmaSurface, PlasmaSurfaceEvents> {
  #state: PlasmaSurfaceState = {
    role: "normal",
    output: null,
    position: null,
    opensUnderCursor: false,
    takesFocus: false,
    skipTaskbar: false,
    skipSwitcher: false,
  };
  #mayHide = false;

  constructor(
    resource: Resource<OrgKdePlasmaSurface>,
    readonly surface: Surface,
  ) {
    super(resource);
    this.handle({
      setRole: (number) => this.#set({ role: ROLES[number] ?? "normal" }),
      setOutput: (output) => this.#set({ output: output.owner(Output) }),
      setPosition: (x, y) => this.#set({ position: { x, y } }),
      openUnderCursor: () => this.#set({ opensUnderCursor: true }),
      setPanelTakesFocus: (on) => this.#set({ takesFocus: on !== 0 }),
      setSkipTaskbar: (on) => this.#set({ skipTaskbar: on !== 0 }),
      setSkipSwitcher: (on) => this.#set({ skipSwitcher: on !== 0 }),
      setPanelBehavior: (behavior) => (this.#mayHide = behavior === autoHide || behavior === windowsCanCover),
      panelAutoHideHide: () => this.#autoHide(true),
      panelAutoHideShow: () => this.#autoHide(false),
    });
    this.destroyWith(surface);
  }

  get state(): PlasmaSurfaceState {
    return this.#state;
  }

  /** Tells a panel that it has been hidden, or that it shows. */
  reportHidden(hidden: boolean): void {
    this.send(hidden ? "autoHiddenPanelHidden" : "autoHiddenPanelShown");
  }

  #set(change: Partial<PlasmaSurfaceState>): void {
    this.#state = { ...this.#state, ...change };
    this.emit("change", change);
  }

  #autoHide(hide: boolean): void {
    if (this.#state.role !== "panel" || !this.#mayHide)
      throw this.resource.error("panelNotAutoHide", "it is not a panel that hides");
    this.emit("autoHide", hide);
  }
}
