import { SPARE_OBJECTS } from "../faults/usage";
import { Fuzzer } from "./fuzzer";

/** Fuzzes one compositor. `problems` has a line for each fault and each kind of leak. */
export async function fuzz(seed, count, { log = null, effects = [] } = {}) {
  using fuzzer = new Fuzzer(seed, log);
  if (effects.length > 0) await fuzzer.addEffects(effects);
  // What is made at first use is no leak.
  await fuzzer.run(count / 10);
  const before = await fuzzer.settle();
  await fuzzer.run(count - fuzzer.requests);
  const after = await fuzzer.settle();
  const allowed = {
    clients: 0,
    windows: 0,
    sharedMappings: 0,
    fds: before.fds,
    objects: before.objects + SPARE_OBJECTS,
  };
  const leaks = Object.keys(allowed).filter((kind) => after[kind] > allowed[kind]);
  const problems = [
    ...fuzzer.faults.map(({ request, stack }) => `after request ${request}: ${stack}`),
    ...leaks.map((kind) => `leaked ${kind}: ${before[kind]} became ${after[kind]}`),
  ];
  const { requests, connections, unreached } = fuzzer;
  return { problems, requests, connections, unreached, usage: after };
}
