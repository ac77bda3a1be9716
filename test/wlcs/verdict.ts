// Holds the results of a wlcs run against expected-failures.txt. Usage: bun verdict.ts RESULTS.json WLCS_VERSION

const [results, wlcsVersion] = process.argv.slice(2);
const list = await Bun.file(`${import.meta.dir}/expected-failures.txt`).text();
const rows = list
  .split("\n")
  .filter((line) => line && !line.startsWith("#"))
  .map((line) => line.split(" "));
const known = [...new Set(rows.flatMap((row) => row.slice(0, -1)))].sort((a, b) =>
  Bun.semver.order(`${a}.0`, `${b}.0`),
);
const version = known.findLast((one) => Bun.semver.satisfies(wlcsVersion, `>=${one}`)) ?? known[0];
if (!wlcsVersion.startsWith(`${version}.`))
  console.log(`wlcs ${wlcsVersion} is held to the expected failures of ${version}`);
const expected = new Set(rows.filter((row) => row.includes(version)).map((row) => row.at(-1)));

const counts = { passed: 0, "failed as expected": 0, skipped: 0, unexpected: 0 };
for (const suite of (await Bun.file(results).json()).testsuites) {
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
console.log(`wlcs ${wlcsVersion}: ${summary.join(", ")}`);
process.exit(counts.unexpected > 0 ? 1 : 0);
