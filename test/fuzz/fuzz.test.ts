import { expect, test } from "bun:test";
import { ROOT, run } from "../support/run";
import { Fuzzer } from "./fuzzer";

/** The requests that chance is allowed to miss. Each is sent by its protocol's own tests. */
const MAY_GO_UNREACHED = ["zwlr_layer_surface_v1.get_popup", "zwlr_output_configuration_head_v1.set_mode"];

test("60,000 requests reach all that is advertised, with no fault or leak", async () => {
  // In a process of its own, so that what other tests leave behind is not counted.
  const { stdout, status } = await run([process.execPath, `${ROOT}/test/fuzz/main.ts`, "--seed=1", "--requests=60000"]);
  expect(stdout).toContain(" 0 problems");
  expect(status).toBe(0);
  const unreached = /^never accepted: (.*)/m.exec(stdout)?.[1].split(" ") ?? [];
  expect(unreached.filter((request) => !MAY_GO_UNREACHED.includes(request))).toEqual([]);
});

test("a seed repeats its requests", async () => {
  const requestsOf = async (seed) => {
    const lines = [];
    // Handles and tokens are the compositor's own random numbers.
    using fuzzer = new Fuzzer(seed, (line) => lines.push(line.replaceAll(/[0-9a-f-]{36}/g, "")));
    await fuzzer.run(2000);
    return lines;
  };
  const first = await requestsOf(7);
  expect(await requestsOf(7)).toEqual(first);
  expect(await requestsOf(8)).not.toEqual(first);
});
