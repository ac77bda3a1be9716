// Serves a protocol of its own to a child, over a socket pair. After a change to jobs.xml, run: wltk scan jobs.xml
// Usage: bun parent.ts FILE

import { readFileSync } from "node:fs";
import { Display, Global, type Resource } from "wltk/server";
import { ExampleCounter } from "./jobs";

const PATTERNS = { [ExampleCounter.Unit.lines]: /\n/g, [ExampleCounter.Unit.words]: /\S+/g };

class Counter extends Global<ExampleCounter> {
  protected override bind(counter: Resource<ExampleCounter>): void {
    counter.handle({
      // The descriptor is closed once the handler has returned.
      count(job, file, unit) {
        const pattern = PATTERNS[unit];
        if (!pattern) throw counter.error("invalidUnit", `there is no unit ${unit}`);
        job.send("done", readFileSync(file.number, "utf8").match(pattern)?.length ?? 0);
      },
    });
  }
}

using display = new Display();
new Counter(display, ExampleCounter, { version: 1 });

const socket = display.connect();
const child = Bun.spawn([process.execPath, `${import.meta.dir}/child.ts`, ...process.argv.slice(2)], {
  env: { ...process.env, WAYLAND_SOCKET: "3" },
  stdio: ["inherit", "inherit", "inherit", socket.number],
});
socket.close();
process.exitCode = await child.exited;
