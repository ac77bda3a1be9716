// Holds the results of a wlcs run against expected-failures.txt. Usage: bun verdict.ts RESULTS.json

const list = await Bun.file(`${import.meta.dir}/expected-failures.txt`).text();
const expected = new Set(list.split("\n").filter((line) => line && !line.startsWith("#")));

const counts = { passed: 0, "failed as expected": 0, skipped: 0, unexpected: 0 };
for (const suite of (await Bun.file(process.argv[2]).json()).testsuites) {
  for (const test of suite.testsuite) {
    const name = `${suite.name}.${test.name}`;
    const failed = test.failures !== undefined;
    // wlcs skips a test by failing it with this property set.
    if (test.status === "NOTRUN" || "wlcs-skip-test" in test) counts.skipped++;
    else if (failed === expected.has(name)) counts[failed ? "failed as expected" : "passed"]++;
    else {
      counts.unexpected++;
      console.log(`unexpected ${failed ? "failure" : "pass"}: ${name}`);
    }
  }
}
const summary = Object.entries(counts).map(([outcome, count]) => `${count} ${outcome}`);
console.log(`wlcs: ${summary.join(", ")}`);
process.exit(counts.unexpected > 0 ? 1 : 0);
