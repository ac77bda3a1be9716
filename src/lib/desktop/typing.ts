import { messageOf, WltkError } from "../base/errors";
import { escapeControls } from "../base/text";
import type { Devices } from "./devices";
import type { TypeOptions } from "./keyboard";

/** Types any text. What the keyboard has no keys for is pasted, and the clipboard is then put back as it was. */
export async function typeText(devices: Devices, text: string, options: TypeOptions = {}): Promise<void> {
  const keyboard = await devices.keyboard(text);
  await keyboard.refresh();
  if (keyboard.canType(text)) return keyboard.type(text, options);

  const runs = splitIntoRuns(text, (character) => keyboard.canType(character));
  const clipboard = await devices.clipboard().catch((cause) => {
    const lacking = escapeControls(runs.find(({ hasKeys }) => !hasKeys)?.text ?? "");
    const message = `the keyboard layout has no keys for "${lacking}", so nothing was typed; ${messageOf(cause)}`;
    throw new WltkError("keymap", message, { cause });
  });
  await clipboard.borrow(async () => {
    for (const run of runs) {
      options.check?.();
      await (run.hasKeys ? keyboard.type(run.text, options) : clipboard.paste(run.text, keyboard));
    }
  });
}

/** A letter stays together with its accents, and an emoji with its joiners. */
function splitIntoRuns(text: string, hasKeysFor: (character: string) => boolean): { text: string; hasKeys: boolean }[] {
  const runs: { text: string; hasKeys: boolean }[] = [];
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    const [last, hasKeys] = [runs.at(-1), hasKeysFor(segment)];
    if (last?.hasKeys === hasKeys) last.text += segment;
    else runs.push({ text: segment, hasKeys });
  }
  return runs;
}
