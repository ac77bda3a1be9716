import { expect, test } from "bun:test";
import { ROOT, run, WLTK } from "../support/run";

const OWN = {
  "odd.name": "1",
  "BASH_FUNC_f%%": "() { :\n}",
  IFS: ":",
  BUN_TMPDIR: "/var/tmp",
  bun: "mine",
  root: "too",
};

async function variablesUnder(command, env) {
  const { stdout } = await run([command, "serve", "--", "env", "-0"], { env: { PWD: undefined, ...env } });
  return Object.fromEntries(stdout.split("\0").map((entry) => entry.split(/=(.*)/s, 2)));
}

test.each([`${ROOT}/bin/wltk`, WLTK])(
  "under %s a program gets the user's variables, and none of the engine's",
  async (command) => {
    const variables = await variablesUnder(command, OWN);
    expect(variables).toMatchObject(OWN);
    expect(Object.keys(variables).filter((name) => /^(PWD|WLTK_(ENVIRON|OPEN)|BUN_GC|MIMALLOC)/.test(name))).toEqual(
      [],
    );
    expect(await variablesUnder(command, { BUN_GC_TIMER_DISABLE: "0" })).toMatchObject({ BUN_GC_TIMER_DISABLE: "0" });
  },
);

test("an environment too large to copy still reaches the program", async () => {
  const large = { A: "a".repeat(100_000), B: "b".repeat(100_000) };
  expect(await variablesUnder(`${ROOT}/bin/wltk`, large)).toMatchObject(large);
});

test("the entry for Node lists every value of wltk/testing", async () => {
  expect({ ...(await import("../../src/node-testing.js")) }).toEqual({ ...(await import("wltk/testing")) });
});
