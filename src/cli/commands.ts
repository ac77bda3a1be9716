import type { Command } from "./command";

interface Entry {
  readonly summary: string;
  /** Requires the file, since an import would start a pool of threads, which takes longer than loading it. */
  load(): { default: Command };
}

/** The commands, in the order of the help. Each is loaded only when it runs. */
export const COMMANDS: Readonly<Record<string, Entry>> = {
  globals: { summary: "List what a compositor offers", load: () => require("../commands/globals") },
  shot: { summary: "Take a screenshot", load: () => require("../commands/shot") },
  record: { summary: "Record a video", load: () => require("../commands/record") },
  input: { summary: "Type, click and scroll", load: () => require("../commands/input") },
  windows: { summary: "List and control windows", load: () => require("../commands/windows") },
  tree: { summary: "Show the widgets of a window or a program", load: () => require("../commands/tree") },
  text: { summary: "Print the text of a window or a widget", load: () => require("../commands/text") },
  wait: { summary: "Wait for a window, a widget, a text or a still picture", load: () => require("../commands/wait") },
  clipboard: { summary: "Print or set the clipboard", load: () => require("../commands/clipboard") },
  serve: { summary: "Run a compositor, or a program in one", load: () => require("../commands/serve") },
  effects: { summary: "List the effects that serve can load", load: () => require("../commands/effects") },
  trace: {
    summary: "Show the messages between programs and their compositor",
    load: () => require("../commands/trace"),
  },
  scan: { summary: "Turn protocol XML into typed modules", load: () => require("../commands/scan") },
  mcp: { summary: "Let an assistant try a program, over MCP", load: () => require("../commands/mcp") },
  doctor: { summary: "Say what works on this desktop, and what is missing", load: () => require("../commands/doctor") },
  setup: { summary: "Install what GNOME or KDE needs", load: () => require("../commands/setup") },
  completions: { summary: "Print the completion script for a shell", load: () => require("../commands/completions") },
};

export function loadCommand(name: string): Command {
  const { summary, load } = COMMANDS[name] as Entry;
  return { ...load().default, meta: { name: `wltk ${name}`, description: summary } };
}
