import {
  type ZxdgExportedV2,
  ZxdgExporterV2,
  type ZxdgImportedV2,
  ZxdgImporterV2,
} from "../../../../protocols/xdg-foreign-unstable-v2";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import { ResourceObject } from "../core/objects";
import type { Resource } from "../core/resource";
import { Surface } from "../surface/surface";
import { setParent } from "./internals";
import { Toplevel } from "./xdg-toplevel";

/** zxdg_exporter_v2, and zxdg_importer_v2 with it: lets one client's window be the parent of another's. */
export class XdgForeign extends Global<ZxdgExporterV2> {
  readonly #exports = new Map<string, Export>();

  constructor(display: Display) {
    super(display, ZxdgExporterV2, { version: 1 });
    new Importer(display, this.#exports).destroyWith(this);
  }

  protected override bind(resource: Resource<ZxdgExporterV2>): void {
    resource.handle({
      exportToplevel: (exported, surface) => {
        const toplevel = Toplevel.of(Surface.from(surface));
        if (!toplevel) throw resource.error("invalidSurface", `${surface} is not a toplevel`);
        const [handle, entry] = [crypto.randomUUID(), new Export(exported, toplevel)];
        this.#exports.set(handle, entry);
        entry.onDestroy(() => this.#exports.delete(handle));
        exported.send("handle", handle);
      },
    });
  }
}

class Export extends ResourceObject<ZxdgExportedV2> {
  constructor(
    resource: Resource<ZxdgExportedV2>,
    readonly toplevel: Toplevel,
  ) {
    super(resource);
    this.destroyWith(toplevel);
  }
}

class Importer extends Global<ZxdgImporterV2> {
  readonly #exports: ReadonlyMap<string, Export>;

  constructor(display: Display, exports: ReadonlyMap<string, Export>) {
    super(display, ZxdgImporterV2, { version: 1 });
    this.#exports = exports;
  }

  protected override bind(resource: Resource<ZxdgImporterV2>): void {
    resource.handle({
      importToplevel: (imported, handle) => {
        const entry = this.#exports.get(handle);
        if (entry) new Import(imported, entry.toplevel).destroyWith(entry);
        else imported.send("destroyed");
      },
    });
  }
}

class Import extends ResourceObject<ZxdgImportedV2> {
  constructor(resource: Resource<ZxdgImportedV2>, parent: Toplevel) {
    super(resource);
    const children = new Set<Toplevel>();
    this.onDestroy(() => {
      for (const child of children) if (child.parent === parent) child[setParent](null);
      this.send("destroyed");
    });
    this.handle({
      setParentOf: (surface) => {
        const child = Toplevel.of(Surface.from(surface));
        if (!child?.[setParent](parent)) throw resource.error("invalidSurface", `${surface} cannot be its child`);
        children.add(child);
      },
    });
  }
}
