// Walks a program's tree. Nothing is remembered between two walks, since no toolkit tells of every change.

import { type Accessible, type Context, NO_DETAILS, readDetails } from "./accessible";
import type { Application } from "./application";
import {
  hasState,
  type NativeRole,
  NULL_PATH,
  nativeRole,
  type Reference,
  ROOT_PATH,
  type StateBits,
} from "./constants";
import type { Registry } from "./registry";

export interface ReadOptions {
  /** Read only the first rows of a long list. */
  sample?: boolean;
  /** Read ids too, at one more call for each object. */
  ids?: boolean;
  /** Stops the walk between two pages of a list. */
  signal?: AbortSignal;
}

const LISTS = new Set<NativeRole>(["list", "list-box", "table", "tree", "tree-table"]);
/** What shows only a part of its children. */
export const SCROLLERS = new Set<NativeRole>([...LISTS, "scroll-pane", "viewport", "document-web", "document-frame"]);
const LONG_LIST = 100;
export const SAMPLED_ROWS = 25;
/** How many children of one object are asked about at once. */
const PAGE = 100;

/** One walk, which meets each object once. */
export class Reader {
  /** Whether an object went while it was being read, so that the walk may have missed what took its place. */
  isTorn = false;
  readonly #registry: Registry;
  readonly #options: ReadOptions;
  readonly #seen = new Set<string>();

  constructor(registry: Registry, options: ReadOptions) {
    this.#registry = registry;
    this.#options = options;
  }

  /** A program's windows, without their contents. */
  async toplevels(application: Application): Promise<Accessible[]> {
    await application.introduced();
    const children = (await application.call<Reference[]>(ROOT_PATH, "Accessible", "GetChildren")) ?? [];
    const toplevels = await Promise.all(children.map(([, path]) => this.toplevel(application, path)));
    return toplevels.filter((toplevel) => toplevel !== null);
  }

  /** Null if it is not shown. */
  async toplevel(application: Application, path: string): Promise<Accessible | null> {
    // GTK 4 knows no positions on the screen, and Qt 5 gets those in a window wrong.
    const fromSurface = application.toolkit === "gtk4";
    const context = { inWebPage: false, inScroller: false, isCentred: false, fromSurface };
    const head = await this.#head(application, path, context);
    return head && { ...head, ...(await readDetails(head, this.#options.ids ?? false)) };
  }

  /** The same with all that it shows, or null if this walk has met it already. */
  async fill(toplevel: Accessible): Promise<Accessible | null> {
    return this.#meet(toplevel.application, toplevel.path)
      ? { ...toplevel, ...(await this.#children(toplevel)) }
      : null;
  }

  /** `node` with those of its descendants that are in `stale` read again. Null if it is no longer shown. */
  async refresh(node: Accessible, stale: ReadonlySet<Accessible>): Promise<Accessible | null> {
    if (!stale.has(node)) return node;
    const [head, details, children] = await Promise.all([
      node.path ? this.#head(node.application, node.path, node.context) : node,
      node.path ? readDetails(node, this.#options.ids ?? false) : null,
      Promise.all(node.children.map((child) => (stale.has(child) ? this.refresh(child, stale) : child))),
    ]);
    return head && { ...node, ...details, states: head.states, children: children.filter((child) => child !== null) };
  }

  async #node([owner, path]: Reference, parent: Accessible, context: Context): Promise<Accessible | null> {
    const application =
      owner === parent.application.owner ? parent.application : await this.#registry.application(owner);
    if (!application || path === NULL_PATH || !this.#meet(application, path)) return null;
    const head = await this.#head(application, path, context);
    if (!head) return null;
    const opensSubmenu = head.role === "menu" && (parent.role === "menu" || parent.role === "menu-bar");
    const [details, content] = await Promise.all([
      readDetails(head, this.#options.ids ?? false),
      opensSubmenu ? this.#submenu(head) : this.#children(head),
    ]);
    return { ...head, ...details, ...content };
  }

  async #head(application: Application, path: string, context: Context): Promise<Accessible | null> {
    const [number, states] = await Promise.all([
      application.call<number>(path, "Accessible", "GetRole"),
      application.call<StateBits>(path, "Accessible", "GetState"),
    ]);
    if (number === undefined || states === undefined) {
      if (!application.vanished.has(path)) this.isTorn = true;
      application.vanished.add(path);
      return null;
    }
    const head = {
      ...NO_DETAILS,
      application,
      path,
      role: nativeRole(number),
      states,
      context,
      children: [],
      isPartial: false,
    };
    return mayBeShown(head) ? head : null;
  }

  /** GTK 3 and Firefox make one object of an item and its submenu. ARIA, like the other toolkits, has two. */
  async #submenu(item: Accessible): Promise<Pick<Accessible, "role" | "children">> {
    // In a popup, only the positions within its surface are right in GTK 3.
    const context = { ...item.context, fromSurface: item.application.toolkit === "gtk3" || item.context.fromSurface };
    const { children } = await this.#children({ ...item, context });
    return { role: "menu-item", children: children.length > 0 ? [{ ...item, path: "", context, children }] : [] };
  }

  async #children(parent: Accessible): Promise<Pick<Accessible, "children" | "isPartial">> {
    const { application, path, role } = parent;
    const context = {
      fromSurface: parent.context.fromSurface,
      inWebPage: parent.context.inWebPage || role === "document-web",
      inScroller: parent.context.inScroller || SCROLLERS.has(role),
      isCentred: parent.context.isCentred || (role === "alert" && application.omitsPadding),
    };
    const isSampled = this.#options.sample && LISTS.has(role);
    const count = isSampled ? await application.property<number>(path, "Accessible", "ChildCount") : 0;
    const isPartial = (count ?? 0) > LONG_LIST;
    const references = isPartial
      ? await firstRows(parent)
      : await application.call<Reference[]>(path, "Accessible", "GetChildren");
    const children: Accessible[] = [];
    for (let start = 0; references && start < references.length; start += PAGE) {
      this.#options.signal?.throwIfAborted();
      const page = references.slice(start, start + PAGE).map((child) => this.#node(child, parent, context));
      for (const child of await Promise.all(page)) if (child) children.push(child);
    }
    return { children, isPartial };
  }

  #meet({ owner }: Application, path: string): boolean {
    const { size } = this.#seen;
    return this.#seen.add(owner + path).size > size;
  }
}

/** By its states alone. What is scrolled out of view counts as shown. */
function mayBeShown(node: Accessible): boolean {
  const { application, context } = node;
  if (hasState(node, "defunct")) return false;
  // Qt takes both states from a row that is out of view.
  if (!hasState(node, "visible"))
    return application.toolkit === "qt" && context.inScroller && hasState(node, "transient");
  // GTK 4 lists only what is mapped, and at first had no state for it.
  return hasState(node, "showing") || context.inScroller || application.toolkit === "gtk4";
}

async function firstRows({ application, path }: Accessible): Promise<Reference[]> {
  const rows = Array.from({ length: SAMPLED_ROWS }, (_, index) =>
    application.call<Reference>(path, "Accessible", "GetChildAtIndex", "i", [index]),
  );
  return (await Promise.all(rows)).filter((row) => row !== undefined);
}
