import { UsageError } from "../../base/errors";
import { parseDocument } from "../documents";
import {
  checked,
  checkedTable,
  describeValue,
  isTable,
  SETTING_TYPES,
  type SettingSpec,
  type SettingSpecs,
  unknownKeys,
} from "../settings";

/** What a package says of itself. */
export interface Metadata {
  readonly name: string;
  readonly description: string;
  readonly enabledByDefault: boolean;
  readonly position: number;
  readonly settings: SettingSpecs;
  /** Complaints about keys that mean nothing here, as those of a later release would not. */
  readonly remarks: readonly string[];
}

const DEFAULT_POSITION = 50;
const KEYS = ["name", "description", "enabledByDefault", "position", "settings", "version", "author", "license"];
const SETTING_KEYS = ["default", "type", "description", "min", "max", "choices"];
const [BOOLEAN, NUMBER, STRING] = [{ type: "boolean" }, { type: "number" }, { type: "string" }] as const;

/** Reads a metadata.json. Comments and trailing commas are allowed. */
export function parseMetadata(file: Uint8Array): Metadata {
  const table = checkedTable("the file", parseDocument(file, Bun.JSONC.parse));
  const remarks = unknownKeys(table, KEYS, "the metadata");
  if (table.name === undefined) throw new UsageError(['it has no "name"', ...remarks].join("; "));
  const name = checked("name", table.name, STRING);
  // These are the names that a TOML key can hold without quotes.
  if (!/^[\w-]+$/.test(name))
    throw new UsageError(`a name has only A-Z, a-z, 0-9, - and _, unlike ${describeValue(name)}`);
  const settings = Object.entries(checkedTable("settings", table.settings ?? {})).map(([key, value]) => {
    const spec = isTable(value) ? value : { default: value };
    const place = `the setting ${describeValue(key)}`;
    remarks.push(...unknownKeys(spec, SETTING_KEYS, place));
    return [key, parseSetting(spec, place)] as const;
  });
  return {
    name,
    description: checked("description", table.description ?? "", STRING),
    enabledByDefault: checked("enabledByDefault", table.enabledByDefault ?? false, BOOLEAN),
    position: checked("position", table.position ?? DEFAULT_POSITION, NUMBER),
    settings: Object.fromEntries(settings),
    remarks,
  };
}

/** Stands in for metadata that cannot be read. */
export function blankMetadata(name: string): Metadata {
  return { name, description: "", enabledByDefault: false, position: DEFAULT_POSITION, settings: {}, remarks: [] };
}

function parseSetting(spec: Record<string, unknown>, place: string): SettingSpec {
  const implied = SETTING_TYPES.find((type) => type === typeof spec.default);
  if (!implied) throw new UsageError(`${place} needs a default that is a number, a string, true or false`);
  const { choices } = spec;
  if (choices !== undefined && !Array.isArray(choices)) throw new UsageError(`the choices of ${place} must be a list`);
  const limit = (key: "min" | "max"): number | undefined =>
    spec[key] === undefined ? undefined : checked(`the ${key} of ${place}`, spec[key], NUMBER);
  const rule = {
    type: checked(`the type of ${place}`, spec.type ?? implied, { type: "string", choices: SETTING_TYPES }),
    min: limit("min"),
    max: limit("max"),
    choices: choices?.map((choice) => checked(`a choice of ${place}`, choice, STRING)),
  };
  return {
    ...rule,
    default: checked(`the default of ${place}`, spec.default, rule),
    description: checked(`the description of ${place}`, spec.description ?? "", STRING),
  };
}
