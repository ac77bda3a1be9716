import { defineCommand } from "../cli/command.ts";
import { COMMAND_SUMMARIES, loadCommand } from "../cli/commands.ts";
import { completionScript, SHELLS } from "../cli/completions.ts";
import { writeAll } from "../cli/output.ts";
import { UsageError } from "../lib/base/errors.ts";

export default defineCommand({
  operands: SHELLS.join("|"),
  keywords: SHELLS,
  flags: {},
  examples: [
    "wltk completions bash > ~/.local/share/bash-completion/completions/wltk",
    "echo 'source <(wltk completions zsh)' >> ~/.zshrc",
    "wltk completions fish > ~/.config/fish/completions/wltk.fish",
  ],

  async run({ operands }) {
    const shell = SHELLS.find((name) => name === operands.join(" "));
    if (!shell) throw new UsageError(`name one shell: ${SHELLS.join(", ")}`);
    const commands = Object.entries(COMMAND_SUMMARIES).map(([name, summary]) => ({
      name,
      summary,
      ...loadCommand(name),
    }));
    writeAll(1, completionScript(shell, commands));
  },
});
