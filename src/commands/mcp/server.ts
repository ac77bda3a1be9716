import { McpServer } from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { version } from "../../../package.json";
import { warn } from "../../cli/output";
import { statusOnSignal } from "../../cli/supervise";
import { Sessions } from "./sessions";
import { addTools } from "./tools";

const INSTRUCTIONS = `Try a GUI program as a person would. "start" runs it on a screen of its own, which nobody sees.
"tree" shows its widgets, and "act" clicks and types on them. For a program without widgets, such as a terminal or a
game, use "screenshot", "text" with ocr, and positions. "stop" ends it.`;

/** Resolves with the status to exit with, once the client has gone and every session has ended. */
export async function serve(offersDesktop: boolean): Promise<number> {
  await using sessions = new Sessions(offersDesktop);
  const signalled = statusOnSignal();
  const hungUp = new Promise<number>((resolve) => {
    for (const event of ["end", "close"]) process.stdin.once(event, () => resolve(0));
  });
  const create = (): McpServer => {
    const server = new McpServer({ name: "wltk", version }, { instructions: INSTRUCTIONS });
    addTools(server, sessions);
    return server;
  };
  serveStdio(create, { onerror: ({ message }) => warn(message) });
  return await Promise.race([signalled, hungUp]);
}
