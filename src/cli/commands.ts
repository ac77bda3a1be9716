import type { Command } from "./command";

/** What each command is for, in the order of the help. Each lives in `commands/` under its name. */
export const COMMAND_SUMMARIES: Readonly<Record<string, string>> = {
  globals: "List what a compositor offers",
  shot: "Take a screenshot",
  input: "Type, click and scroll",
  windows: "List and control windows",
  wait: "Wait for a window to appear, go or stop drawing",
  serve: "Run a compositor, or a program in one",
  effects: "List the effects that serve can load",
  trace: "Show the messages between programs and their compositor",
  scan: "Turn protocol XML into typed modules",
  completions: "Print the completion script for a shell",
};

export function loadCommand(name: string): Command {
  return require(`../commands/${name}`).default;
}
