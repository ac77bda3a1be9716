import { heapStats } from "bun:jsc";
import { existsSync, readdirSync, readFileSync, readlinkSync } from "node:fs";

/** Two counts of objects can differ by this much with nothing leaked. */
export const SPARE_OBJECTS = 4000;

/** Descriptors other than epoll instances, of which the watcher's thread opens one whenever it starts. */
function countFiles() {
  const links = readdirSync("/proc/self/fd").map((fd) => `/proc/self/fd/${fd}`);
  return links.filter((link) => existsSync(link) && !readlinkSync(link).includes("[eventpoll]")).length;
}

/** What this process holds once its garbage is gone. */
export async function measureUsage() {
  // From a fresh turn, since the collector takes whatever is left on the stack for a reference.
  for (let pass = 0; pass < 2; pass++) {
    await new Promise(setImmediate);
    Bun.gc(true);
  }
  const { objectTypeCounts: counts } = heapStats();
  return {
    fds: countFiles(),
    sharedMappings: readFileSync("/proc/self/maps", "utf8").split("/memfd:client-").length - 1,
    // Compiled code comes and goes, so only what a program's data is made of counts.
    objects: counts.Object + counts.Array + counts.Set + counts.Map + counts.JSLexicalEnvironment,
    residentBytes: process.memoryUsage.rss(),
  };
}
