// Effects change how the compositor paints. They are built in, scripted or binary, and run in one chain.

import { UsageError, WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import type { Compositor } from "../compositor/index";
import { EffectChain } from "./chain";
import { Config } from "./config";
import { DelegatingLoader } from "./loading/delegating-loader";
import type { EffectEntry } from "./loading/entry";
import type { EffectLoader } from "./loading/loader";
import { StoreLoader } from "./loading/store-loader";
import { openStores } from "./loading/stores";
import { describeValue, suggest } from "./settings";

/** Which effects to load. Those that are on by default are loaded too. */
export interface EffectOptions {
  /** Effects to load whatever the config says. */
  names?: readonly string[];
  /** Where to look for packages, before the XDG data folders. */
  folders?: readonly string[];
  /** The path of a TOML file. */
  config?: string;
}

/** Resolves once every effect that is asked for is in the chain. */
export async function startEffects(
  compositor: Compositor,
  options: EffectOptions,
  report: (message: string) => void,
): Promise<Effects> {
  using undo = new DisposableStack();
  const chain = undo.use(new EffectChain(compositor, report));
  const loader = new DelegatingLoader(openStores(options.folders ?? []).map((store) => new StoreLoader(store, chain)));
  for (const name of options.names ?? []) requireSupported(name, loader);
  const effects = new Effects(chain, loader, options);
  await effects.reload();
  undo.move();
  return effects;
}

/** A compositor's effects. They come from the `effects` option of `Host.start`. */
export class Effects extends Destroyable {
  readonly #chain: EffectChain;
  readonly #loader: EffectLoader;
  readonly #options: EffectOptions;
  /** What each loaded effect was made from, which its package on disk may no longer match. */
  readonly #entries = new Map<string, EffectEntry>();
  #config = Config.EMPTY;

  constructor(chain: EffectChain, loader: EffectLoader, options: EffectOptions) {
    super();
    this.#chain = chain.destroyWith(this);
    this.#loader = loader;
    this.#options = options;
    this.destroyWith(chain).onDestroy(() => loader.clear());
    loader.on("refused", ({ name }, reason) => chain.report(`effect ${name} was not loaded: ${reason}`));
    loader.on("loaded", (effect, entry) => {
      for (const remark of entry.remarks ?? []) chain.report(remark);
      this.#entries.set(entry.name, entry);
      effect.onDestroy(() => this.#entries.delete(entry.name));
      chain.add(entry.name, effect);
    });
  }

  /** The names of the loaded effects, in the order of painting. */
  get loaded(): string[] {
    return this.#chain.names;
  }

  /** Loads an effect whatever the config says. False if it is loaded already, or fails to start. */
  load(name: string): boolean {
    this.assertAlive();
    requireSupported(name, this.#loader);
    return this.#loader.load(name);
  }

  /** False if it was not loaded. */
  unload(name: string): boolean {
    return this.#chain.unload(name);
  }

  /** Reads the config again, and loads, unloads and reconfigures. If the file is broken it rejects, and changes nothing. */
  async reload(): Promise<void> {
    this.assertAlive();
    const { names = [], config: path } = this.#options;
    const config = path === undefined ? Config.EMPTY : Config.read(path, this.#loader.entries(), this.#chain.report);
    const changes = [...this.#entries.values()].map((entry) => this.#planChange(entry, config));
    this.#config = config;
    this.#loader.clear();
    this.#loader.setConfig(config);
    for (const change of changes) change();
    for (const name of names) this.#loader.load(name);
    await this.#loader.queryAndLoadAll(new Set(names));
  }

  /** Whatever can throw is done before the returned function changes anything. */
  #planChange(entry: EffectEntry, config: Config): () => unknown {
    if (!this.#options.names?.includes(entry.name) && !config.enables(entry)) return () => this.unload(entry.name);
    const settings = config.settingsOf(entry);
    const same = Bun.deepEquals(settings, this.#config.settingsOf(entry));
    return () => same || this.#chain.reconfigure(entry.name, settings);
  }
}

function requireSupported(name: string, loader: EffectLoader): void {
  const entry = loader.find(name);
  if (!entry) throw new UsageError(`unknown effect ${describeValue(name)}${suggest(name, loader.listKnown())}`);
  const objection = entry.objection?.();
  if (objection) throw new WltkError("unsupported-effect", `effect ${name} cannot be loaded: ${objection}`);
}
