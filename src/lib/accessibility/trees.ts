import { Destroyable } from "../base/lifetime";
import { escapeControls } from "../base/text";
import { formatDuration } from "../base/time";
import type { Desktop, WindowInfo } from "../desktop/index";
import { Windows } from "../desktop/windows";
import { readProc } from "../process/procfs";
import type { Accessible } from "./atspi/accessible";
import type { Application } from "./atspi/application";
import { hasState } from "./atspi/constants";
import { Reader, type ReadOptions } from "./atspi/reader";
import { Registry } from "./atspi/registry";
import { buildWindow, type WindowReading } from "./build";
import { mayOwn, pairWindows } from "./toplevels";
import { ancestorsOf, descendantsOf, type Widget } from "./widget";

/** The id of a window or a popup, or null for all of them. */
export type Scope = number | null;

/** What was shown in a scope at one moment. */
export interface Tree {
  readonly scope: Scope;
  /** The windows, or the top of what a popup holds. */
  readonly children: readonly Widget[];
  /** The windows in scope whose programs tell nothing of them. */
  readonly bare: readonly WindowInfo[];
  /** Whether a program that has a tree has yet to add one of the `bare` windows to it. */
  readonly isBehind: boolean;
  /** The dialogs that keep input from the windows that they belong to. */
  readonly modals: readonly WindowInfo[];
  readonly readings: readonly WindowReading[];
}

const ATTEMPTS = 3;
/** How long a program may leave a call unanswered before it is said to hang. */
const HANG_MILLISECONDS = 500;

/** Reads the widgets on a desktop. It connects at first use, and wakes the desktop's waits when a program changes. */
export class Trees extends Destroyable {
  readonly #desktop: Desktop;
  readonly #findBus: () => Promise<string>;
  #connecting: Promise<Registry> | undefined;
  #registry: Registry | undefined;
  #popupsSince = new Map<number, number>();
  /** Counts the programs' events. */
  changes = 0;
  /** The windows that the last reading found no tree for. */
  lastBare: readonly WindowInfo[] = [];

  /** @param findBus Gives the address of the accessibility bus, or throws the reason why there is none. */
  constructor(desktop: Desktop, findBus: () => Promise<string>) {
    super();
    this.#desktop = desktop;
    this.#findBus = findBus;
    this.destroyWith(desktop);
  }

  /** For how many milliseconds a popup has been open, at least. */
  ageOf(popup: WindowInfo | null): number {
    return performance.now() - (this.#popupsSince.get(popup?.id ?? -1) ?? performance.now());
  }

  /** Says which program does not answer, if one does not. */
  get hang(): string | undefined {
    const { pid, silence = 0 } = this.#registry?.slowest ?? {};
    if (pid === undefined || silence < HANG_MILLISECONDS) return undefined;
    const name = escapeControls(readProc(pid, "comm").trim()) || "a program";
    return `${name} (pid ${pid}) hangs: it has not answered for ${formatDuration(Math.round(silence / 100) * 100)}`;
  }

  async read(scope: Scope, options: ReadOptions = {}): Promise<Tree> {
    this.#connecting ??= this.#connect();
    const registry = await this.#connecting;
    for (let attempt = 1; ; attempt++) {
      const reader = new Reader(registry, options);
      const tree = await this.#read(registry, reader, scope);
      this.lastBare = tree.bare;
      if (!reader.isTorn || attempt === ATTEMPTS) return tree;
    }
  }

  /** The same tree with one widget, and what its place depends on, as they are now. It takes two round trips or so. */
  async refresh(tree: Tree, widget: Widget, options: ReadOptions): Promise<Tree> {
    const line = [widget, ...ancestorsOf(widget)];
    // These are placed by all of their children.
    const items = line
      .filter(({ role, source }) => role === "menu" || role === "listbox" || source?.context.isCentred)
      .flatMap(({ children }) => children);
    const contents = widget.children.length > 0 && descendantsOf(widget).length < 20 ? descendantsOf(widget) : [];
    const stale = new Set([...line, ...items, ...contents].flatMap(({ source }) => source ?? []));
    const reader = new Reader(this.#registry as Registry, options);
    const refresh = async (nodes: readonly Accessible[]): Promise<Accessible[]> =>
      (await Promise.all(nodes.map((node) => reader.refresh(node, stale)))).filter((node) => node !== null);
    const fresh = await Promise.all(
      tree.readings.map(async ({ toplevel, loose, window }) => {
        const [[again], stillLoose] = await Promise.all([refresh([toplevel]), refresh(loose)]);
        return again ? [{ toplevel: again, loose: stillLoose, window }] : [];
      }),
    );
    return { ...tree, ...(await this.#place(fresh.flat(), tree.scope)) };
  }

  async #connect(): Promise<Registry> {
    const registry = (await Registry.connect(await this.#findBus())).destroyWith(this);
    registry.on("change", () => {
      this.changes++;
      this.#desktop.wake();
    });
    await registry.listen();
    this.#registry = registry;
    return registry;
  }

  async #read(registry: Registry, reader: Reader, scope: Scope): Promise<Tree> {
    const all = await this.#windows();
    const windows = all?.all.filter(({ kind }) => kind !== "popup");
    const wanted = windows?.filter(({ id }) => scope === null || id === windowOf(scope, all as Windows)?.id);
    const applications = (await registry.applications()).filter(
      (one) => wanted?.some((window) => mayOwn(one, window)) ?? true,
    );
    const toplevels = (await Promise.all(applications.map((one) => reader.toplevels(one)))).flat();
    const paired = pairWindows(toplevels, windows ?? []);
    const unpaired = toplevels.filter((toplevel) => ![...paired.values()].includes(toplevel));

    const fill = async (toplevel: Accessible | undefined, window: WindowInfo | null): Promise<Unplaced[]> => {
      const filled = toplevel && (await reader.fill(toplevel));
      if (!filled) return [];
      const hasPopups = window && ((await this.#popupsOf(window, all))?.length ?? window.states?.includes("activated"));
      return [
        { toplevel: filled, window, loose: hasPopups ? await readLoose(reader, filled.application, unpaired) : [] },
      ];
    };
    const readings = await Promise.all(
      wanted?.map((window) => fill(paired.get(window.id), window)) ?? toplevels.map((one) => fill(one, null)),
    );
    const bare = wanted?.filter(({ id }) => !paired.has(id)) ?? [];
    const isModal = ({ id }: WindowInfo): boolean => hasState(paired.get(id) ?? { states: [] }, "modal");
    return {
      scope,
      bare,
      isBehind: bare.some((window) => window.kind === "window" && applications.some(({ pid }) => pid === window.pid)),
      modals: windows?.filter(isModal) ?? [],
      ...(await this.#place(readings.flat(), scope)),
    };
  }

  /** Asks the compositor last, so that it knows of every surface that the programs had drawn when they answered. */
  async #place(unplaced: readonly Unplaced[], scope: Scope): Promise<Pick<Tree, "children" | "readings">> {
    const all = await this.#windows();
    const readings: WindowReading[] = [];
    for (const { toplevel, loose, window: old } of unplaced) {
      const window = old && all?.get(old.id);
      if (window !== undefined)
        readings.push({ toplevel, loose, window, popups: window && (await this.#popupsOf(window, all)) });
    }
    const windows = readings.map(buildWindow);
    if (scope === null || all?.get(scope)?.kind !== "popup") return { readings, children: windows };
    const isTop = ({ surface, parent }: Widget): boolean => surface?.id === scope && parent?.surface?.id !== scope;
    return { readings, children: descendantsOf({ children: windows }).filter(isTop) };
  }

  /** Null on a desktop that lists none. */
  async #windows(): Promise<Windows | null> {
    if (!this.#desktop.driverOf("windows")) return null;
    const windows = await Windows.open(this.#desktop);
    await this.#desktop.sync();
    const popups = windows.all.filter(({ kind }) => kind === "popup");
    this.#popupsSince = new Map(popups.map(({ id }) => [id, this.#popupsSince.get(id) ?? performance.now()]));
    return windows;
  }

  /** Null if it may have some that the desktop does not list. */
  async #popupsOf(window: WindowInfo, windows: Windows | null): Promise<WindowInfo[] | null> {
    const { at } = await this.#desktop.part("windows");
    const popups =
      windows?.all.filter(({ id, kind }) => kind === "popup" && windowOf(id, windows)?.id === window.id) ?? [];
    return popups.length > 0 || at ? popups : null;
  }
}

type Unplaced = Omit<WindowReading, "popups">;

/** The window or layer surface that a popup belongs to. An X11 menu may name none, and then it is that of its program's with the focus. */
function windowOf(id: number, windows: Windows): WindowInfo | undefined {
  const owner = windows.get(id) && windows.ownerOf(id);
  if (owner?.kind !== "popup") return owner;
  return windows.all.find(({ pid, states }) => pid === owner.pid && states?.includes("activated"));
}

/** One after the other, so that a submenu is met inside its menu. */
async function readLoose(
  reader: Reader,
  application: Application,
  unpaired: readonly Accessible[],
): Promise<Accessible[]> {
  const paths = application.toolkit === "qt" ? application.announced : [];
  const announced = await Promise.all(paths.map((path) => reader.toplevel(application, path)));
  const menus = announced.filter((node) => node?.role === "popup-menu");
  const loose: Accessible[] = [];
  for (const node of [...unpaired.filter((one) => one.application === application), ...menus]) {
    const filled = node && (await reader.fill(node));
    if (filled) loose.push(filled);
  }
  return loose;
}
