import { type ConnectionFlags, openDesktop } from "../../cli/desktop";
import { openWidgets } from "../../cli/widgets";
import type { LocatorContext } from "../../lib/accessibility/index";
import { UsageError } from "../../lib/base/errors";
import { RuntimeFolder } from "../../lib/process/runtime-folder";
import { internals } from "../../lib/testing/internals";
import type { SessionOptions } from "../../lib/testing/options";
import type { Program } from "../../lib/testing/program";
import { type Session, startSession } from "../../lib/testing/session";

/** The name of the user's own desktop. */
export const DESKTOP = "desktop";

/** What a tool acts on: a session, or the user's desktop. */
export interface Screen {
  readonly widgets: LocatorContext;
  /** What leads to it, as a command's flags would. */
  readonly flags: ConnectionFlags;
}

/** A session, and the programs that were started in it. */
export interface Running {
  readonly name: string;
  readonly session: Session;
  readonly programs: { command: string; program: Program }[];
}

/** The sessions that the assistant has started, by name. Disposing of it ends them. */
export class Sessions implements AsyncDisposable {
  readonly #running = new Map<string, Running>();
  readonly #starting = new Set<Promise<unknown>>();
  /** For the pictures of failures, which are not to litter the current folder. */
  readonly #artifacts = RuntimeFolder.private();
  #count = 0;
  #desktop: Promise<Screen> | undefined;

  constructor(readonly offersDesktop: boolean) {}

  async start(options: SessionOptions): Promise<Running> {
    const starting = startSession({
      ...options,
      report: "never",
      record: "never",
      artifacts: this.#artifacts.path,
    }).then((session) => {
      const running = { name: String(++this.#count), session, programs: [] };
      this.#running.set(running.name, running);
      return running;
    });
    this.#starting.add(starting);
    return await starting.finally(() => this.#starting.delete(starting));
  }

  /** Without a name, the only one. */
  get(name: string | undefined): Running {
    if (name === DESKTOP)
      throw new UsageError(
        this.offersDesktop
          ? "this tool works only on a session that start has made"
          : "the user's desktop is out of reach; they would have to run wltk mcp --desktop",
      );
    const names = [...this.#running.keys()];
    const running = this.#running.get(name ?? (names.length === 1 ? (names[0] as string) : ""));
    if (running) return running;
    if (names.length === 0) throw new UsageError("no session is running; call start first");
    throw new UsageError(
      `${name === undefined ? "say which session" : `there is no session "${name}"`}; there are ${names.join(", ")}`,
    );
  }

  /** The user's desktop is reached only by its name, so that a session that has ended cannot be mistaken for it. */
  async screen(name: string | undefined): Promise<Screen> {
    if (name === DESKTOP && this.offersDesktop) return await this.#openDesktop();
    const { session } = this.get(name);
    return {
      widgets: session[internals].stage.locators,
      flags: { display: session.env.WAYLAND_DISPLAY, timeout: undefined },
    };
  }

  async stop({ name, session }: Running): Promise<void> {
    await session.close().finally(() => this.#running.delete(name));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    using _ = this.#artifacts;
    await Promise.allSettled(this.#starting);
    await Promise.allSettled([...this.#running.values()].map((running) => this.stop(running)));
  }

  /** It connects again after a failure, such as a refused dialog. */
  async #openDesktop(): Promise<Screen> {
    const earlier = await this.#desktop?.catch(() => undefined);
    if (earlier && !earlier.widgets.desktop.destroyed) return earlier;
    const flags = { display: undefined, timeout: undefined };
    this.#desktop = openDesktop(flags).then((desktop) => ({ widgets: openWidgets(desktop, flags), flags }));
    return await this.#desktop;
  }
}
