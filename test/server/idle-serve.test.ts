import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { lineReader } from "../support/probe";
import { cleanEnv, run, until, WLTK } from "../support/run";

/** The garbage collector wakes a few times after work, so this is the length of the silence that must follow. */
const SILENCE_MILLISECONDS = 4000;

test("an idle serve sleeps for seconds on end", async () => {
  await using serve = Bun.spawn([WLTK, "serve"], { env: cleanEnv() });
  await run(["wayland-info"], { env: { WAYLAND_DISPLAY: await lineReader(serve.stdout)() } });
  let last = { switches: "", at: 0 };
  await until(async () => {
    await Bun.sleep(100);
    const [switches] = /^voluntary_ctxt_switches:.*/m.exec(readFileSync(`/proc/${serve.pid}/status`, "utf8"));
    if (switches !== last.switches) last = { switches, at: performance.now() };
    return performance.now() - last.at >= SILENCE_MILLISECONDS;
  }, "it to stop waking");
  expect(serve.exitCode).toBeNull();
});
