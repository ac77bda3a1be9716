import { readFileSync, rmSync } from "node:fs";
import { causeOf, WltkError } from "../../base/errors";
import { type Remote, Variant } from "../../dbus/index";
import type { Frame } from "../../desktop/index";
import { Image } from "../../image/image";
import type { Portals } from "./portals";

const PURPOSE = "take screenshots";
const UNANSWERED = ", as it does when its dialog is not answered in 25 s (close that, and try again)";
const PERMISSION_STORE: Remote = {
  destination: "org.freedesktop.impl.portal.PermissionStore",
  path: "/org/freedesktop/impl/portal/PermissionStore",
  interface: "org.freedesktop.impl.portal.PermissionStore",
};

/** One picture of all outputs. */
export async function takeScreenshot(portals: Portals): Promise<Frame> {
  await portals.require("Screenshot", 1, PURPOSE);
  const request = { portal: "Screenshot", member: "Screenshot", signature: "s", args: [""] };
  const options = { interactive: new Variant("b", false) };
  const { status, results } = await portals.ask<{ uri?: string }>({ ...request, options }, PURPOSE);
  if (status === "done" && results.uri) return { pixels: await Image.decode(takeFile(results.uri)), transform: 0 };
  if (status === "cancelled") throw new WltkError("refused", `wltk was not allowed to ${PURPOSE}`);
  throw (await storedRefusal(portals)) ?? portals.failure("Screenshot", PURPOSE, UNANSWERED);
}

export async function checkScreenshot(portals: Portals): Promise<string> {
  await portals.require("Screenshot", 1, PURPOSE);
  const answers = Object.values(await storedAnswers(portals)).flat();
  // Which app id the portal files us under depends on what started us, and it does not tell.
  if (answers.length > 0 && !answers.includes("yes")) throw await storedRefusal(portals);
  return `the Screenshot portal; it ${answers.length > 0 ? "may" : "will"} ask for consent once`;
}

/** The desktop saves the picture among the user's own. */
function takeFile(uri: string): Uint8Array {
  try {
    const path = Bun.fileURLToPath(uri);
    const contents = readFileSync(path);
    rmSync(path);
    return contents;
  } catch (cause) {
    throw new WltkError("capture", `cannot take the portal's picture from ${uri}: ${causeOf(cause)}`, { cause });
  }
}

/** What the user has answered, by app id. This only ever reads the store. */
async function storedAnswers({ bus }: Portals): Promise<Record<string, string[]>> {
  const found = bus.call<[Record<string, string[]>]>(PERMISSION_STORE, "Lookup", "ss", ["screenshot", "screenshot"]);
  return (await found.catch(() => [{}]))[0] ?? {};
}

/** The portal keeps a refusal for good, and asks no more. */
async function storedRefusal(portals: Portals): Promise<WltkError | undefined> {
  const refused = Object.entries(await storedAnswers(portals)).filter(([, answer]) => answer.includes("no"));
  if (refused.length === 0) return undefined;
  const { destination, path } = PERMISSION_STORE;
  const call = `gdbus call --session -d ${destination} -o ${path} -m ${destination}.DeletePermission`;
  const commands = refused.map(([app]) => `\n  ${call} screenshot screenshot ${Bun.$.escape(app) || '""'}`);
  const problem = `wltk is not allowed to ${PURPOSE}, and the desktop remembers that; to be asked again, run`;
  return new WltkError("refused", problem + commands.join(""));
}
