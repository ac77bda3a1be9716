import { CONNECTION_FLAGS, defineCommand } from "../cli/command";
import { openDesktop, WIDGET_HELP, WINDOW_HELP, windowFlag } from "../cli/desktop";
import { isTerminal, print } from "../cli/output";
import { findScope, openWidgets, optionalWidget } from "../cli/widgets";
import { locate, searchOf } from "../lib/accessibility/index";
import { readLines } from "../lib/accessibility/text";
import { escapeControls } from "../lib/base/text";

export default defineCommand({
  operands: "[WIDGET]",
  flags: {
    window: windowFlag("Read only this window"),
    ocr: { type: "boolean", description: "Read the pixels with Tesseract, for a program that has no widgets" },
    ...CONNECTION_FLAGS,
  },
  details: `${WIDGET_HELP}\n${WINDOW_HELP}`,
  examples: ["wltk text -w calculator", "wltk text textbox=Email", "wltk text --ocr -w foot"],

  async run({ flags, operands }) {
    const widget = optionalWidget("text", operands, flags.window);
    const desktop = await openDesktop(flags);
    const search = locate(openWidgets(desktop, flags), await findScope(desktop, flags.window), widget)[searchOf];
    const text = (await readLines(search, { ocr: flags.ocr })).join("\n");
    // A script gets the text as it is. A terminal must not get another program's escape sequences.
    if (text !== "") print(isTerminal(1) ? text.replace(/[^\n\t]+/g, escapeControls) : text);
  },
});
