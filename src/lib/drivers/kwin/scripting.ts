import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { WltkError } from "../../base/errors";
import { Destroyable } from "../../base/lifetime";
import { withTimeout } from "../../base/time";
import { type Bus, DAEMON, type Header, type Remote } from "../../dbus/index";
import { ReportedWindows } from "../reported-windows";
import source from "./script.js" with { type: "text" };

const KWIN = "org.kde.KWin";
export const SCRIPTING: Remote = { destination: KWIN, path: "/Scripting", interface: "org.kde.kwin.Scripting" };

const CALLBACKS = { path: "/org/wltk/KWin", interface: "org.wltk.KWin" };
/** The script takes a long silence for our end. */
const HEARTBEAT_MILLISECONDS = 5000;

interface Order extends PromiseWithResolvers<void> {
  readonly text: string;
}

/** Our script (script.js) while KWin runs it. Destroying this unloads it. */
export class Script extends Destroyable<{ change: [] }> {
  readonly windows: ReportedWindows = new ReportedWindows((...order) => this.#send(order));
  readonly #orders: Order[] = [];
  /** The order that the script has, and has yet to report on. */
  #running: Order | undefined;
  #wake: (() => void) | undefined;

  /** Resolves once the script has listed the windows. */
  static async load(bus: Bus, timeout: number): Promise<Script> {
    const script = new Script().destroyWith(bus);
    const folder = mkdtempSync(`${process.env.XDG_RUNTIME_DIR || tmpdir()}/wltk-kwin-`);
    try {
      await withTimeout(script.#start(bus, `${folder}/script.js`), timeout, "KWin to run wltk's script");
      return script;
    } catch (error) {
      script.destroy();
      throw error;
    } finally {
      rmSync(folder, { recursive: true });
    }
  }

  /** Resolves once `windows` is up to date. */
  sync(): Promise<void> {
    return this.#send([]);
  }

  async #start(bus: Bus, path: string): Promise<void> {
    const name = `wltk${bus.uniqueName}`;
    writeFileSync(path, `const OWNER = "${bus.uniqueName}", NAME = "${name}"; ${source}`);
    const [kwin] = await bus.call<[string]>(DAEMON, "GetNameOwner", "s", [KWIN]);
    const hear = ([windows]: unknown[], { sender }: Header): undefined => {
      if (sender !== kwin) throw new WltkError("refused", "only KWin may call this");
      if (this.windows.update(windows as string)) this.emit("change");
    };
    const next = (args: unknown[], header: Header): Promise<[string]> => {
      hear(args, header);
      return this.#nextOrder(args[1] as string);
    };
    this.onDestroy(bus.exportMethod(CALLBACKS, "Changed", { handle: hear }));
    this.onDestroy(bus.exportMethod(CALLBACKS, "Next", { returns: "s", handle: next }));
    this.onDestroy(() => void bus.call(SCRIPTING, "unloadScript", "s", [name]).catch(() => {}));
    await bus.call(SCRIPTING, "loadScript", "ss", [path, name]);
    // This starts each script that is not running. A script's own `run` goes by a number that KWin may give out twice.
    await bus.call(SCRIPTING, "start");
    await this.sync();
    const heartbeat = setInterval(() => void this.sync(), HEARTBEAT_MILLISECONDS);
    this.onDestroy(() => clearInterval(heartbeat));
  }

  #send(order: unknown[]): Promise<void> {
    const queued = { ...Promise.withResolvers<void>(), text: JSON.stringify(order) };
    this.#orders.push(queued);
    this.#wake?.();
    return queued.promise;
  }

  async #nextOrder(failure: string): Promise<[string]> {
    if (failure) this.#running?.reject(new WltkError("refused", `KWin could not do that: ${failure}`));
    else this.#running?.resolve();
    if (this.#orders.length === 0) await new Promise<void>((resolve) => (this.#wake = resolve));
    this.#running = this.#orders.shift() as Order;
    return [this.#running.text];
  }
}
