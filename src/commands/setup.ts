import { defineCommand } from "../cli/command";
import { print } from "../cli/output";
import { UsageError } from "../lib/base/errors";
import { didYouMean } from "../lib/base/text";
import { extensionFolder, installExtension, removeExtension } from "../lib/drivers/gnome/setup";
import { grantedExecutable, grantFile, installGrant, removeGrant } from "../lib/drivers/kwin/setup";
import { forgetTokens } from "../lib/drivers/portal/tokens";

interface Setup {
  install(): Promise<void>;
  /** Returns whether there was anything to remove. */
  remove(): boolean;
  /** What `install` puts there. */
  files(): string[];
  /** What that allows, and what is left to do. */
  readonly outcome: string;
}

const SETUPS: Record<string, Setup> = {
  gnome: {
    install: installExtension,
    remove: removeExtension,
    files: () => [extensionFolder()],
    outcome: `This GNOME Shell extension lets every program of your session list your windows, with their titles,
and focus, move, resize and close them. It does nothing else.
GNOME Shell loads a new extension when it starts: log out and in again.`,
  },
  kde: {
    install: installGrant,
    remove: removeGrant,
    files: () => [grantedExecutable(), grantFile()],
    outcome: `KWin now lets whoever runs that private copy of wltk's executable take pictures of your screens and windows,
without asking. Other programs that run on Bun get nothing.`,
  },
};
const NAMES = Object.keys(SETUPS);

export default defineCommand({
  operands: NAMES.join("|"),
  keywords: NAMES,
  flags: { remove: { type: "boolean", description: "Undo it, and forget the stored consent" } },
  details: `gnome installs a Shell extension, which windows, wait window and -w need.
kde has KWin grant pictures of single windows, and of screens without a dialog.
Both are for this user alone. wltk doctor says whether you need them.`,
  examples: ["wltk setup gnome", "wltk setup kde --remove"],

  async run({ flags, operands: [name, extra] }) {
    if (name === undefined || extra !== undefined) throw new UsageError(`name one desktop: ${NAMES.join(" or ")}`);
    const setup = Object.hasOwn(SETUPS, name) ? SETUPS[name] : undefined;
    if (!setup) {
      const advice = didYouMean(name, NAMES) || `; only ${NAMES.join(" and ")} have one`;
      throw new UsageError(`there is no setup for "${name}"${advice}`);
    }
    if (flags.remove) {
      const removed = [...(setup.remove() ? setup.files() : []), ...forgetTokens(name)];
      print(removed.map((path) => `Removed ${path}`).join("\n") || "There was nothing to remove.");
      return;
    }
    await setup.install();
    for (const path of setup.files()) print(`Installed ${path}`);
    print(`${setup.outcome}\nTo undo this: wltk setup ${name} --remove`);
  },
});
