// The recent damage of each surface, so that any number of canvases can catch up, each in its own time.

import { type Commit, Region, type Surface } from "../../server/index";

/** How many commits back a canvas can be and still redraw only what changed. */
const LENGTH = 16;

const logs = new WeakMap<Surface, { revision: number; recent: Commit[] }>();

export function logDamage(surface: Surface): void {
  const log = { revision: 0, recent: [] as Commit[] };
  logs.set(surface, log);
  surface.on("commit", (commit) => {
    if (commit.mayDamage) log.recent[log.revision++ % LENGTH] = commit;
  });
}

/** Counts the commits that changed a surface's picture. */
export function revisionOf(surface: Surface): number {
  return logs.get(surface)?.revision ?? 0;
}

/** What has changed since a revision, in surface coordinates; null if that was too long ago. */
export function damageSince(surface: Surface, revision: number): Region | null {
  const log = logs.get(surface);
  if (!log || log.revision - revision > LENGTH) return null;
  let damage = Region.EMPTY;
  for (let next = revision; next < log.revision; next++)
    damage = damage.union((log.recent[next % LENGTH] as Commit).damage);
  return damage;
}
