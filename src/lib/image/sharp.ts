import { messageOf, WltkError } from "../base/errors";
import { userPath } from "../base/folders";
import { isOwnExecutable } from "../base/installation";

type Sharp = typeof import("sharp").default;

/** sharp has shared libraries, which cannot go inside the single executable. That looks in the user's data folder. */
export async function loadSharp(): Promise<Sharp> {
  const folder = userPath("XDG_DATA_HOME", "wltk");
  try {
    return (await (isOwnExecutable() ? import(Bun.resolveSync("sharp", folder)) : import("sharp"))).default;
  } catch (cause) {
    const remedy = isOwnExecutable() ? `npm install --prefix ${folder} sharp` : "bun install";
    const reason = messageOf(cause).split("\n")[0];
    const message = `this image format needs the package sharp, which cannot be loaded (${reason}); run ${remedy}`;
    throw new WltkError("missing-library", message, { cause });
  }
}
