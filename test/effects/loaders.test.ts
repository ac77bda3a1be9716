import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { copyFileSync, existsSync, readFileSync, rmSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { EffectChain } from "../../src/lib/effects/chain";
import { Config } from "../../src/lib/effects/config";
import { Effect } from "../../src/lib/effects/effect";
import { DelegatingLoader } from "../../src/lib/effects/loading/delegating-loader";
import { StoreLoader } from "../../src/lib/effects/loading/store-loader";
import { binaryStore, builtinStore, scriptedStore } from "../../src/lib/effects/loading/stores";
import { Compositor } from "../../src/lib/host/index";
import { compilePlugin, withEffects, write, writeScripted } from "../support/effects";
import { ROOT, tempFolder } from "../support/run";

const built = tempFolder();
const BUILDS = {
  good: [],
  wrongAbi: ["-DABI=99"],
  unsupported: ["-DSUPPORTED=false"],
  declining: ["-DBY_DEFAULT=false"],
};

beforeAll(async () => {
  for (const [name, flags] of Object.entries(BUILDS)) {
    const log = `-DLOG="${built.file(`${name}.log`)}"`;
    await compilePlugin(`${ROOT}/test/fixtures/effects/probe.c`, built.file(`${name}.so`), log, ...flags);
  }
});
afterAll(() => built[Symbol.dispose]());

/** The calls that a build has had since the last look. */
function callsOf(build) {
  const log = built.file(`${build}.log`);
  const calls = existsSync(log) ? readFileSync(log, "utf8").trim().split("\n") : [];
  rmSync(log, { force: true });
  return calls;
}

function installPlugin(folder, name, build, metadata = {}) {
  write(`${folder}/${name}.json`, JSON.stringify({ name, ...metadata }));
  copyFileSync(built.file(`${build}.so`), `${folder}/${name}.so`);
}

/** A loader with an empty store. `add` puts an effect there; a broken plug-in is one of the wrong ABI version. */
function setUp(kind) {
  const stack = new DisposableStack();
  const folder = stack.use(tempFolder());
  const chain = new EffectChain(stack.use(new Compositor()), () => {});
  const [table, asked] = [[], []];
  const adders = {
    builtin: (name, { broken, declines, ...metadata }) =>
      table.push({
        name,
        kind: "builtin",
        settings: {},
        objection: () => (broken ? "it is broken" : null),
        confirmDefault: () => asked.push(name) && !declines,
        create: () => Object.assign(new Effect(), { position: 0 }),
        ...metadata,
      }),
    scripted(name, { broken, ...metadata }) {
      writeScripted(folder.path, name, "", metadata);
      if (broken) rmSync(folder.file(`${name}/contents`), { recursive: true });
    },
    binary: (name, { broken, declines, ...metadata }) =>
      installPlugin(folder.path, name, broken ? "wrongAbi" : declines ? "declining" : "good", metadata),
  };
  const stores = {
    builtin: builtinStore(table),
    scripted: scriptedStore([folder.path]),
    binary: binaryStore([folder.path]),
  };
  const loader = stores[kind]
    ? new StoreLoader(stores[kind], chain)
    : new DelegatingLoader(Object.values(stores).map((store) => new StoreLoader(store, chain)));
  const [loaded, refused] = [[], []];
  loader.on("loaded", (effect, { name }) => chain.add(name, effect, loaded.push(name)));
  loader.on("refused", ({ name }) => refused.push(name));
  let added = 0;
  const add = (name, options = {}) => (adders[kind] ?? Object.values(adders).at(-1 - (added++ % 3)))(name, options);
  const checksAsked = () =>
    asked.splice(0).length + callsOf("declining").filter((call) => call === "enabled_by_default").length;
  const configure = (plugins) => loader.setConfig(new Config({ plugins }));
  return {
    loader,
    chain,
    loaded,
    refused,
    add,
    adders,
    configure,
    checksAsked,
    [Symbol.dispose]: () => stack.dispose(),
  };
}

const ON = { enabledByDefault: true };

describe.each(["builtin", "scripted", "binary", "delegating"])("the %s loader", (kind) => {
  test("asks its store again each time", () => {
    using t = setUp(kind);
    expect([t.loader.listKnown(), t.loader.hasEffect("a"), t.loader.isSupported("a"), t.loader.load("a")]).toEqual([
      [],
      false,
      false,
      false,
    ]);
    t.add("a");
    t.add("b");
    expect([t.loader.listKnown().sort(), t.loader.hasEffect("a"), t.loader.isSupported("a")]).toEqual([
      ["a", "b"],
      true,
      true,
    ]);
  });

  test("loads at once whatever the config says, never twice, and again after the chain has unloaded", async () => {
    using t = setUp(kind);
    t.add("a");
    t.configure({ aEnabled: false });
    expect([t.loader.load("a"), t.loader.load("a"), t.loaded]).toEqual([true, false, ["a"]]);
    t.configure({ aEnabled: true });
    await t.loader.queryAndLoadAll();
    t.loader.clear();
    expect([t.loaded, t.chain.names]).toEqual([["a"], ["a"]]);
    t.chain.unload("a");
    expect([t.loader.load("a"), t.loaded]).toEqual([true, ["a", "a"]]);
  });

  test("never loads an unsupported effect", async () => {
    using t = setUp(kind);
    t.add("bad", { broken: true });
    t.configure({ badEnabled: true });
    expect([t.loader.hasEffect("bad"), t.loader.isSupported("bad"), t.loader.load("bad")]).toEqual([
      true,
      false,
      false,
    ]);
    await t.loader.queryAndLoadAll();
    expect([t.loaded, t.refused]).toEqual([[], ["bad", "bad"]]);
  });

  test("lets the config decide, and else the default", async () => {
    using t = setUp(kind);
    for (const name of ["on", "switchedOff"]) t.add(name, ON);
    for (const name of ["off", "switchedOn"]) t.add(name);
    t.configure({ switchedOffEnabled: false, switchedOnEnabled: true });
    await t.loader.queryAndLoadAll();
    expect(t.loaded.sort()).toEqual(["on", "switchedOn"]);
  });

  test("loads one effect in each turn of the event loop, and none before it returns", async () => {
    using t = setUp(kind);
    for (const name of "abcdef") t.add(name, ON);
    const done = Promise.all([t.loader.queryAndLoadAll(), t.loader.queryAndLoadAll()]);
    const counts = new Set([t.loaded.length]);
    while (t.loaded.length < 6) counts.add(await nextTurn().then(() => t.loaded.length));
    await done;
    expect([...counts]).toEqual([0, 1, 2, 3, 4, 5, 6]);
  });

  test("drops on clear what is still queued, and can start again", async () => {
    using t = setUp(kind);
    for (const name of "abcd") t.add(name, ON);
    const early = t.loader.queryAndLoadAll();
    t.loader.clear();
    await early;
    expect(t.loaded).toEqual([]);
    t.loader.once("loaded", () => t.loader.clear());
    await t.loader.queryAndLoadAll();
    expect(t.loaded).toHaveLength(1);
    await t.loader.queryAndLoadAll();
    expect(t.loaded).toHaveLength(4);
  });
});

// A script has no check of its own.
test.each(["builtin", "binary", "delegating"])(
  "the %s loader asks an effect's own check only for its default",
  async (kind) => {
    const outcome = async (metadata, plugins) => {
      using t = setUp(kind);
      t.add("a", { ...metadata, declines: true });
      t.configure(plugins);
      await t.loader.queryAndLoadAll();
      return [t.checksAsked(), t.loaded];
    };
    expect(await outcome(ON, {})).toEqual([1, []]);
    expect(await outcome(ON, { aEnabled: true })).toEqual([0, ["a"]]);
    expect(await outcome(ON, { aEnabled: false })).toEqual([0, []]);
    expect(await outcome({}, {})).toEqual([0, []]);
  },
);

test("a name belongs to the first loader that has it", async () => {
  using t = setUp("delegating");
  t.adders.builtin("a", {});
  t.adders.scripted("a", ON);
  await t.loader.queryAndLoadAll();
  expect([t.loader.listKnown(), t.loader.find("a").kind, t.loaded]).toEqual([["a"], "builtin", []]);
});

describe("a plug-in", () => {
  test("of the wrong ABI version is refused with both numbers, and nothing else of it is called", async () => {
    using folder = tempFolder();
    installPlugin(folder.path, "old", "wrongAbi", ON);
    await using t = await withEffects({ folders: [folder.path] });
    expect(t.warnings).toEqual([expect.stringContaining("old.so has ABI version 99, and wltk has 1")]);
    expect(new Set(callsOf("wrongAbi"))).toEqual(new Set(["abi_version"]));
  });

  test("that is unsupported, or no shared object, is refused with the cause", async () => {
    using folder = tempFolder();
    for (const name of ["shy", "text"]) installPlugin(folder.path, name, "unsupported");
    write(folder.file("text.so"), "text");
    await using t = await withEffects({ folders: [folder.path] });
    expect(() => t.effects.load("shy")).toThrow("shy.so says that it is not supported here");
    expect(() => t.effects.load("text")).toThrow("text.so cannot be opened");
    expect(callsOf("unsupported")).toEqual(["abi_version", "supported"]);
  });

  test("is told of each frame, can ask for the next, and is destroyed", async () => {
    using folder = tempFolder();
    installPlugin(folder.path, "probe", "good");
    await using t = await withEffects({
      names: ["probe"],
      folders: [folder.path],
      outputs: [{ width: 400, height: 300, scale: 2 }],
    });
    const seen = [0, 1, 2, 3].map(() => [t.shot().pixel(1, 1), t.clock.step(10)][0]);
    expect(seen).toEqual([0, 10, 20, 20].map((time) => [time, 2, 0, 255]));
    t.effects.unload("probe");
    expect(callsOf("good").slice(-2)).toEqual(["create", "destroy"]);
  });

  test("from examples/ paints with its settings", async () => {
    using folder = tempFolder();
    write(folder.file("tint/metadata.json"), readFileSync(`${ROOT}/examples/effects/tint/metadata.json`));
    await compilePlugin(`${ROOT}/examples/effects/tint/tint.c`, folder.file("tint/tint.so"));
    await using t = await withEffects({ names: ["tint"], folders: [folder.path] });
    expect(t.shot().pixel(0, 0)).toEqual([48, 56, 32, 255]);
    await t.open();
    expect([t.shot().pixel(0, 0), t.shot().pixel(200, 150)]).toEqual([
      [48, 56, 32, 255],
      [200, 100, 25, 255],
    ]);
    await t.configure("[effect-tint]\nblue = 0");
    expect(t.shot().pixel(200, 150)).toEqual([200, 100, 0, 255]);
  });
});
