// The program behind scripts/fuzz.

import { parseArgs } from "node:util";
import { fuzz } from "./campaign";

const { values } = parseArgs({
  options: {
    seed: { type: "string", default: String(Date.now() % 1e6) },
    requests: { type: "string", default: "1000000" },
    effect: { type: "string", multiple: true },
    log: { type: "boolean" },
  },
});

Error.stackTraceLimit = 30;
console.log(`seed ${values.seed}`);
const { problems, requests, connections, unreached, usage } = await fuzz(values.seed, Number(values.requests), {
  log: values.log ? console.log : null,
  effects: values.effect,
});
for (const problem of problems.slice(0, 10)) console.log(problem);
if (unreached.size > 0) console.log(`never accepted: ${[...unreached].join(" ")}`);
console.log(`${requests} requests on ${connections} connections, ${problems.length} problems`);
console.log(
  `at the end: ${usage.fds} descriptors, ${usage.objects} objects, ${usage.residentBytes >> 20} MiB resident`,
);
process.exitCode = problems.length > 0 ? 1 : 0;
