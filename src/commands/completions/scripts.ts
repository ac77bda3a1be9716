import type { Flag, Syntax } from "../../cli/flags";
import { shellQuote } from "../../lib/process/shell";

export const SHELLS = ["bash", "zsh", "fish"] as const;

type Shell = (typeof SHELLS)[number];

export interface NamedCommand extends Syntax {
  readonly name: string;
  readonly summary: string;
}

/** A script that teaches a shell to complete these commands. */
export function completionScript(shell: Shell, commands: readonly NamedCommand[]): string {
  return `${{ bash, zsh, fish }[shell](commands).join("\n")}\n`;
}

function flagsOf(command: NamedCommand): (Flag & { name: string; spellings: string[] })[] {
  return Object.entries(command.flags).map(([name, flag]) => ({
    ...flag,
    name,
    spellings: [...(flag.alias ? [`-${flag.alias}`] : []), `--${name}`],
  }));
}

/** Whether a value's hint, such as `FILE|-`, allows a path. */
function takesPath(hint = ""): boolean {
  return /\b(FILE|PATH|DIR|XML|LOG|SCRIPT)\b|\.png/.test(hint);
}

function bash(commands: readonly NamedCommand[]): string[] {
  const offer = (words: readonly string[] = [], hint = ""): string =>
    `words=${shellQuote(words.join(" "))} files=${takesPath(hint) ? 1 : ""}`;
  const branch = (command: NamedCommand): string[] => {
    const flags = flagsOf(command);
    return [
      `    ${command.name})`,
      `      flags=${shellQuote(flags.map(({ name }) => `--${name}`).join(" "))}`,
      "      case $previous in",
      ...flags
        .filter(({ type }) => type === "string")
        .map(
          ({ spellings, options, valueHint }) =>
            `        ${spellings.join("|")}) ${offer(options, valueHint)} flags= ;;`,
        ),
      `        *) ${offer(command.keywords, command.operands)} ;;`,
      "      esac ;;",
    ];
  };
  return [
    BASH_START,
    ...commands.flatMap(branch),
    "  esac",
    `  ((COMP_CWORD == 1)) && ${offer(commands.map(({ name }) => name))} flags='--help --version'`,
    BASH_END,
  ];
}

const BASH_START = `_wltk() {
  local current=$2 previous=$3 words= files= flags= index
  for ((index = 2; index < COMP_CWORD; index++)); do
    [[ \${COMP_WORDS[index]} == -- ]] || continue
    if ((index + 1 == COMP_CWORD)); then mapfile -t COMPREPLY < <(compgen -c -- "$current"); else compopt -o default; fi
    return
  done
  # Bash splits --flag=value into three words.
  [[ $previous == = ]] && previous=\${COMP_WORDS[COMP_CWORD - 2]}
  case \${COMP_WORDS[1]} in`;

const BASH_END = `  [[ $current == -* || -z $words$files ]] && words=$flags
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
  [[ -z $files ]] || compopt -o default
}
complete -F _wltk wltk`;

function zsh(commands: readonly NamedCommand[]): string[] {
  const escaped = (text: string): string => text.replace(/[[\]:\\]/g, "\\$&");
  const action = (words: readonly string[] | undefined, hint?: string): string =>
    words ? `(${words.join(" ")})` : takesPath(hint) ? "_files" : " ";
  const specs = (command: NamedCommand): string[] => [
    ...flagsOf(command).flatMap(({ spellings, type, multiple, description, valueHint = "value", options }) =>
      spellings.map((spelling) => {
        const head = `${multiple ? "*" : ""}${spelling}`;
        if (type === "boolean") return `${head}[${escaped(description)}]`;
        const joint = spelling.startsWith("--") ? "=" : "+";
        return `${head}${joint}[${escaped(description)}]:${escaped(valueHint)}:${action(options, valueHint)}`;
      }),
    ),
    ...(command.operands ? [`*:argument:${action(command.keywords, command.operands)}`] : []),
  ];
  return [
    "#compdef wltk",
    "_wltk() {",
    `  local -a subcommands=(${commands.map(({ name, summary }) => shellQuote(`${name}:${summary}`)).join(" ")})`,
    ZSH_MIDDLE,
    ...commands.map((command) => `    ${command.name}) _arguments -s ${specs(command).map(shellQuote).join(" ")} ;;`),
    ZSH_END,
  ];
}

const ZSH_MIDDLE = `  local dashes=\${words[(i)--]}
  if ((CURRENT == 2)); then
    if [[ $PREFIX == -* ]]; then compadd -- --help --version; else _describe command subcommands; fi
    return
  elif ((dashes < CURRENT)); then
    shift $dashes words
    ((CURRENT -= dashes))
    _normal
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in`;

// The script may be sourced, or loaded from $fpath as the body of _wltk.
const ZSH_END = `  esac
}
if [[ $funcstack[1] == _wltk ]]; then _wltk "$@"; else compdef _wltk wltk; fi`;

function fish(commands: readonly NamedCommand[]): string[] {
  const quoted = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const offer = (words: readonly string[] | undefined, hint?: string): string =>
    (takesPath(hint) ? " -F" : " -f") + (words ? ` -a ${quoted(words.join(" "))}` : "");
  return [
    FISH_START,
    ...commands.flatMap((command) => {
      const complete = `complete -c wltk -n '__wltk_in ${command.name}'`;
      return [
        `complete -c wltk -n __fish_use_subcommand -a ${command.name} -d ${quoted(command.summary)}`,
        complete + offer(command.keywords, command.operands),
        ...flagsOf(command).map(({ name, alias, type, options, valueHint, description }) => {
          const value = type === "string" ? ` -r${offer(options, valueHint)}` : "";
          return `${complete}${alias ? ` -s ${alias}` : ""} -l ${name}${value} -d ${quoted(description)}`;
        }),
      ];
    }),
  ];
}

const FISH_START = `function __wltk_in
    set -l words (commandline -opc)
    test "$words[2]" = $argv[1]; and not contains -- -- $words
end
function __wltk_program
    set -l words (commandline -opc)
    set -l dashes (contains -i -- -- $words); or return
    set -e words[1..$dashes]
    complete -C (string join -- ' ' (string escape -- $words) (commandline -ct))
end
complete -c wltk -f -a '(__wltk_program)'
complete -c wltk -n __fish_use_subcommand -s h -l help -d 'Show the help'
complete -c wltk -n __fish_use_subcommand -l version -d 'Show the version'`;
