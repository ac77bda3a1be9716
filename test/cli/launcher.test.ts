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

test.each([
  ["globals", "ulimit -v 2000000"],
  ["serve -- true", "ulimit -v 2000000"],
  ["serve -- true", "ulimit -d 1000000"],
  ["serve -- true", "export BUN_JSC_useJIT=0"],
])("%s says in one line that Bun has no compiler after %s", async (words, setting) => {
  const { status, stderr } = await run(["sh", "-c", `${setting} && exec "$0" ${words}`, `${ROOT}/bin/wltk`]);
  expect(stderr).toMatch(/^wltk: Bun's JIT compiler is off.*ulimit -v.*\n$/);
  expect(status).toBe(words === "globals" ? 1 : 125);
});

test("the entry for Node lists every value of wltk/testing", async () => {
  expect({ ...(await import("../../src/node-testing.js")) }).toEqual({ ...(await import("wltk/testing")) });
});
