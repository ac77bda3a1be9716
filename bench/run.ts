// Prints the tables of docs/performance.md. With names, only those parts: bun run bench shot trace

import { cpus, release } from "node:os";
import { benchClick, benchGlobals, benchPhotograph, benchShots, benchTyping } from "./desktop";
import { benchGnome } from "./gnome";
import { benchDrm } from "./hardware";
import { benchScale } from "./scale";
import { benchCommits, benchIdle, benchRoundTrips, benchStartUp } from "./serve";
import { printHeader } from "./table";
import { benchTesting } from "./testing";
import { benchProxy } from "./trace";
import { benchVideo } from "./video";
import { benchWidgets } from "./widgets";

const COMPARISONS = {
  shot: benchShots,
  photograph: benchPhotograph,
  start: benchStartUp,
  globals: benchGlobals,
  click: benchClick,
  typing: benchTyping,
  "round-trips": benchRoundTrips,
  commits: benchCommits,
  trace: benchProxy,
  testing: benchTesting,
  widgets: benchWidgets,
  idle: benchIdle,
  video: benchVideo,
  gnome: benchGnome,
  drm: benchDrm,
};
const PARTS = [...Object.keys(COMPARISONS), "scale"];

const wanted = process.argv.length > 2 ? process.argv.slice(2) : PARTS;
const unknown = wanted.find((name) => !PARTS.includes(name));
if (unknown !== undefined) {
  console.error(`there is no part "${unknown}"; the parts are ${PARTS.join(", ")}`);
  process.exit(2);
}

console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Linux ${release().split("-")[0]}, Bun ${Bun.version}.`);
const comparisons = Object.entries(COMPARISONS).filter(([name]) => wanted.includes(name));
if (comparisons.length > 0) printHeader("Work", "wltk", "Peer", "Ratio", "Target");
for (const [, bench] of comparisons) await bench();
if (wanted.includes("scale")) await benchScale();
