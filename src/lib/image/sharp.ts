import { realpathSync } from "node:fs";
import { messageOf, WltkError } from "../base/errors";
import { userPath } from "../base/folders";
import { isOwnCommand, isOwnExecutable, packagePath } from "../base/installation";

type Sharp = typeof import("sharp").default;

/** sharp has shared libraries, which cannot go inside the single executable. That looks in the user's data folder. */
export async function loadSharp(): Promise<Sharp> {
  const folder = isOwnExecutable() ? userPath("XDG_DATA_HOME", "wltk") : packagePath(".");
  try {
    // Bun does not know where on disk a compiled command is.
    if (Bun.isStandaloneExecutable && isOwnCommand())
      return (await import(Bun.resolveSync("sharp", realpathSync(folder)))).default;
    return (await import("sharp")).default;
  } catch (cause) {
    const remedy = isOwnExecutable() ? `npm install --prefix ${folder} sharp` : "bun install";
    const reason = messageOf(cause).split("\n")[0];
    const message = `this image format needs the package sharp, which cannot be loaded (${reason}); run ${remedy}`;
    throw new WltkError("missing-library", message, { cause });
  }
}
