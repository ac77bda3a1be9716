import { isatty } from "node:tty";
import { CONNECTION_FLAGS, defineCommand } from "../cli/command";
import { openDesktop, VIA_FLAG } from "../cli/desktop";
import { readInput } from "../cli/input-file";
import { writeAll } from "../cli/output";
import { UsageError, WltkError } from "../lib/base/errors";
import { escapeControls } from "../lib/base/text";
import { Clipboard, contentsOfText } from "../lib/desktop/clipboard";
import type { Selection } from "../lib/desktop/parts";
import { keepSelection } from "../lib/drivers/wayland/clipboard-keeper";

export default defineCommand({
  operands: "[TEXT|-]",
  flags: {
    primary: { type: "boolean", alias: "p", description: "The primary selection, which the middle button pastes" },
    type: { type: "string", alias: "t", valueHint: "MIME", description: "Data of this type, in place of text" },
    via: VIA_FLAG,
    ...CONNECTION_FLAGS,
  },
  dashAdvice: "if it is a text, put -- before it",
  details: "With no TEXT it prints the clipboard, and exits with 1 if that holds no text. - reads standard input.",
  examples: ["wltk clipboard", "wltk clipboard 'héllo'", "wltk shot - | wltk clipboard -t image/png -"],

  async run({ flags, operands: [text, ...rest] }) {
    if (rest.length > 0) throw new UsageError(`unexpected argument "${rest[0]}"; quote a TEXT that has spaces`);
    const selection = flags.primary ? "primary" : "clipboard";
    const bytes = text === "-" ? await readInput(text) : text === undefined ? undefined : Buffer.from(text);
    const desktop = await openDesktop(flags);
    const clipboard = await Clipboard.open(desktop);
    if (!bytes) return void (await printSelection(clipboard, selection, flags.type));

    const contents = flags.type === undefined ? contentsOfText(bytes) : new Map([[flags.type, bytes]]);
    await keepSelection(desktop, { selection, contents, display: flags.display });
  },
});

async function printSelection(clipboard: Clipboard, selection: Selection, type: string | undefined): Promise<void> {
  const bytes = await clipboard.readBytes(selection, type);
  if (!bytes) {
    const types = escapeControls((await clipboard.types(selection)).join(", "));
    const name = selection === "primary" ? "the primary selection" : "the clipboard";
    throw new WltkError(
      "empty-clipboard",
      types ? `${name} holds no ${type ?? "text"}, but ${types}` : `${name} is empty`,
    );
  }
  if (!isatty(1)) return writeAll(1, bytes);
  // Any program can fill the clipboard, so it is not to steer the terminal.
  const shown = Buffer.from(bytes)
    .toString()
    .replace(/[^\n\t]+/g, escapeControls);
  writeAll(1, Buffer.from(shown.endsWith("\n") ? shown : `${shown}\n`));
}
