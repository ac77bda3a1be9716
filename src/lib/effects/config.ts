import { readFileSync } from "node:fs";
import { causeOf, UsageError } from "../base/errors";
import { parseDocument } from "./documents";
import type { EffectEntry } from "./loading/entry";
import { checked, checkedTable, describeValue, type Settings, suggest, unknownKeys } from "./settings";

const PLUGINS = "plugins";
const switchOf = (name: string): string => `${name}Enabled`;
const sectionOf = (name: string): string => `effect-${name}`;

/** Which effects are on, and their settings. */
export class Config {
  static readonly EMPTY = new Config({});
  readonly #document: Record<string, unknown>;

  /** @param document The contents of a TOML file. */
  constructor(document: Record<string, unknown>) {
    this.#document = document;
  }

  /** Throws for a broken file or a wrong value. Names that none of `entries` has are reported, and ignored. */
  static read(path: string, entries: readonly EffectEntry[], report: (message: string) => void): Config {
    try {
      const config = new Config(checkedTable("the file", parseDocument(readFileSync(path), Bun.TOML.parse)));
      for (const complaint of config.#review(entries)) report(`${path}: ${complaint}`);
      return config;
    } catch (error) {
      throw new UsageError(`${error instanceof UsageError ? "" : "cannot read "}${path}: ${causeOf(error)}`);
    }
  }

  /** Whether an effect should be loaded. Its own check is asked only where the config is silent and its default is on. */
  enables(entry: EffectEntry): boolean {
    return this.#switchFor(entry) ?? (entry.enabledByDefault && (entry.confirmDefault?.() ?? true));
  }

  settingsOf({ name, settings }: EffectEntry): Settings {
    const section = this.#table(sectionOf(name));
    return Object.fromEntries(
      Object.entries(settings).map(([key, spec]) => [
        key,
        Object.hasOwn(section, key) ? checked(`${key} in [${sectionOf(name)}]`, section[key], spec) : spec.default,
      ]),
    );
  }

  #switchFor({ name }: EffectEntry): boolean | undefined {
    const value = this.#table(PLUGINS)[switchOf(name)];
    return value === undefined ? undefined : checked(switchOf(name), value, { type: "boolean" });
  }

  #table(name: string): Record<string, unknown> {
    return checkedTable(name, this.#document[name] ?? {});
  }

  #review(entries: readonly EffectEntry[]): string[] {
    const names = entries.map(({ name }) => name);
    const complaints = [
      ...strayKeys(this.#document, [PLUGINS, ...names.map(sectionOf)]),
      ...unknownKeys(this.#table(PLUGINS), names.map(switchOf), `[${PLUGINS}]`),
    ];
    for (const entry of entries) {
      const section = sectionOf(entry.name);
      this.#switchFor(entry);
      this.settingsOf(entry);
      complaints.push(...unknownKeys(this.#table(section), Object.keys(entry.settings), `[${section}]`));
    }
    return complaints;
  }
}

function strayKeys(document: Record<string, unknown>, sections: readonly string[]): string[] {
  return Object.keys(document)
    .filter((key) => !sections.includes(key))
    .map((key) => {
      if (key.endsWith(switchOf(""))) return `${describeValue(key)} belongs under [${PLUGINS}]`;
      const meant = sections.includes(sectionOf(key)) ? sectionOf(key) : key;
      return `unknown section ${describeValue(key)}${suggest(meant, sections)}`;
    });
}
