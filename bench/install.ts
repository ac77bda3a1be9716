// The benchmark measures the package as users install it, and not the sources.

import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const folder = mkdtempSync(join(tmpdir(), "wltk-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
// A desktop's session may run as another user.
chmodSync(folder, 0o755);

const bun = process.execPath;
await Bun.$`WLTK_DIST=${folder} ${bun} ${import.meta.dir}/../scripts/build.ts package`.quiet();
writeFileSync(join(folder, "package.json"), "{}");
await Bun.$`${bun} add ./wltk.tgz`.cwd(folder).quiet();
process.env.WLTK_COMMAND = join(folder, "node_modules/.bin/wltk");
