import { expect, test } from "bun:test";
import { parseMetadata } from "../../src/lib/effects/loading/metadata";
import { withEffects } from "../support/effects";

const ENCODINGS = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark and CRLF": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
};

// Users keep files like these two, so they must go on meaning what they do here.
const CONFIG =
  '# café\n[plugins]\ninvertEnabled = true\nfadeEnabled = false\n\n[effect-colorblind]\nkind = "tritanopia"\n';
const METADATA = `{
  // Comments and trailing commas are allowed.
  "name": "my-effect_2", "description": "café", "enabledByDefault": true, "position": 7.5, "version": "1.0",
  "settings": { "on": false, "count": { "type": "integer", "default": 3, "min": 1, "max": 9 },
                "side": { "default": "a", "choices": ["a", "b"], "description": "Which" }, },
}`;

test.each(Object.keys(ENCODINGS))("a config and metadata are read in %s", async (encoding) => {
  await using t = await withEffects({ config: ENCODINGS[encoding](CONFIG) });
  expect([t.effects.loaded, t.warnings]).toEqual([["invert"], []]);
  expect(parseMetadata(ENCODINGS[encoding](METADATA))).toEqual({
    name: "my-effect_2",
    description: "café",
    enabledByDefault: true,
    position: 7.5,
    remarks: [],
    settings: {
      on: { type: "boolean", default: false, description: "" },
      count: { type: "integer", default: 3, min: 1, max: 9, description: "" },
      side: { type: "string", default: "a", choices: ["a", "b"], description: "Which" },
    },
  });
});

test("reading the config again loads, unloads and reconfigures, but keeps what was asked for by name", async () => {
  await using t = await withEffects({
    names: ["outline"],
    config: "[plugins]\ninvertEnabled = true\nzoomEnabled = true",
  });
  await t.open();
  expect([t.effects.loaded, t.shot().pixel(120, 150)[0]]).toEqual([["outline", "zoom", "invert"], 55]);
  await t.configure(
    "[plugins]\noutlineEnabled = false\nzoomEnabled = true\nfadeEnabled = true\n[effect-zoom]\nfactor = 1",
  );
  expect([t.effects.loaded, t.shot().pixel(120, 150)[0]]).toEqual([["outline", "fade", "zoom"], 48]);
});

test.each([
  ["[plugins]\n\nzoomEnabled = yes\n#", "line 3: "],
  ['[plugins]\nzoomEnabled = "true"', 'zoomEnabled must be true or false, not "true"'],
  ["[plugins]\nzoomEnabled =\u00a0true", "retype its no-break spaces"],
  ["plugins = 1", "plugins must be a table"],
  ["[effect-zoom]\nfactor = 0", "factor in [effect-zoom] must be a number from 1 to 32, not 0"],
  ['[effect-colorblind]\nkind = "protanopea"', "did you mean protanopia?"],
  [Buffer.from("\n# café", "latin1"), "line 2 is not Unicode"],
])("a broken config changes nothing: %j", async (text, message) => {
  await using t = await withEffects({ config: CONFIG });
  await expect(t.configure(text)).rejects.toThrow(message);
  expect(t.effects.loaded).toEqual(["invert"]);
});

test("unknown effects and keys are reported with the nearest name, and the rest applies", async () => {
  const config =
    "fadeEnabled = true\n[plugins]\ninvretEnabled = true\nzoomEnabled = true\n[effect-zoom]\nfacter = 3\n[effect-fdae]\n[slide]";
  await using t = await withEffects({ config });
  expect(t.warnings).toEqual([
    'config.toml: "fadeEnabled" belongs under [plugins]',
    'config.toml: unknown section "effect-fdae"; did you mean effect-fade?',
    'config.toml: unknown section "slide"; did you mean effect-slide?',
    'config.toml: unknown key "invretEnabled" in [plugins]; did you mean invertEnabled?',
    'config.toml: unknown key "facter" in [effect-zoom]; did you mean factor?',
  ]);
  expect(t.effects.loaded).toEqual(["zoom"]);
});

test.each([
  ['{\n"name": "a"\n"position": 1\n}', "line 3: "],
  ["[]", "the file must be a table"],
  ['{ "Name": "a" }', "did you mean name?"],
  ['{ "name": "a b" }', "a name has only"],
  ['{ "name": "a", "position": "1" }', "position must be a number"],
  ['{ "name": "a", "settings": { "x": {} } }', 'the setting "x" needs a default'],
  ['{ "name": "a", "settings": { "x": { "type": "integer", "default": 1.5 } } }', "must be a whole number, not 1.5"],
])("metadata %j is refused", (text, message) => {
  expect(() => parseMetadata(Buffer.from(text))).toThrow(message);
});
