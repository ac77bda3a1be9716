import { defineCommand } from "../../cli/command";
import { COMMANDS, loadCommand } from "../../cli/commands";
import { writeAll } from "../../cli/output";
import { UsageError } from "../../lib/base/errors";
import { completionScript, SHELLS } from "./scripts";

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
    const commands = Object.entries(COMMANDS).map(([name, { summary }]) => ({
      name,
      summary,
      ...loadCommand(name).spec,
    }));
    writeAll(1, completionScript(shell, commands));
  },
});
