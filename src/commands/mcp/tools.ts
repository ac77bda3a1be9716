import type { CallToolResult, McpServer } from "@modelcontextprotocol/server";
import * as z from "zod";
import { WIDGET_HELP, WINDOW_HELP } from "../../cli/desktop";
import { findScope } from "../../cli/widgets";
import { formatOutline, locate, searchOf } from "../../lib/accessibility/index";
import { readLines } from "../../lib/accessibility/text";
import { UsageError } from "../../lib/base/errors";
import { formatSize } from "../../lib/base/notation";
import { captureScreen, captureWindow } from "../../lib/desktop/screenshot";
import { Windows } from "../../lib/desktop/windows";
import { parseAction, VERBS } from "../windows";
import { DESKTOP, type Running, type Sessions } from "./sessions";
import { act, CONDITIONS, launchAndWait, listWindows, waitUntil } from "./steps";

/** An assistant pays for each character that it reads. */
const MOST_CHARACTERS = 40_000;

const SCRIPT_HELP = `One action a line. A PLACE is X,Y or a WIDGET, in quotes if it has spaces.
click [left|right|middle] PLACE | doubleclick PLACE | move PLACE | drag PLACE PLACE | tap PLACE | scroll DX,DY
fill WIDGET TEXT | type TEXT | paste TEXT | key ctrl+s | keydown KEY | keyup KEY | down | up | sleep 500ms
What is still held at the end is released.`;

const window = z.string().optional().describe(WINDOW_HELP);
const widget = z.string().optional().describe(WIDGET_HELP);
const timeout = z.number().positive().optional().describe("In milliseconds; 10000 by default");

type Answer = string | CallToolResult;

/** An error that a tool throws reaches the assistant as that tool's failure. */
export function addTools(server: McpServer, sessions: Sessions): void {
  const desktopHelp = sessions.offersDesktop ? ` "${DESKTOP}" is the user's own desktop.` : "";
  const session = z
    .string()
    .optional()
    .describe(`As start has named it. It may be left out if there is only one.${desktopHelp}`);

  function add<Shape extends z.ZodRawShape>(
    name: string,
    description: string,
    shape: Shape,
    run: (input: z.output<z.ZodObject<Shape>> & { session?: string }) => Answer | Promise<Answer>,
  ): void {
    const inputSchema = z.strictObject({ session, ...shape }) as z.ZodType;
    server.registerTool(name, { description, inputSchema }, async (input) => {
      const answer = await run(input as Parameters<typeof run>[0]);
      return typeof answer === "string" ? { content: [{ type: "text", text: shorten(answer) }] } : answer;
    });
  }

  add(
    "start",
    "Start a program on a new screen, or in an existing session, and wait for its window.",
    {
      session: z.string().optional().describe("Start it in this session, and not in a new one"),
      command: z.array(z.string()).min(1).describe("The program and its arguments; no shell reads them"),
      cwd: z.string().optional(),
      env: z.record(z.string(), z.string()).optional(),
      timeout,
      screen: z
        .strictObject({
          size: z.string().optional().describe("Such as 1280x720, the default, or 2560x1440@2"),
          xwayland: z.boolean().optional().describe("For an X11 program"),
          tempHome: z.boolean().optional().describe("Give it an empty home folder"),
          like: z.enum(["plasma", "gnome", "sway", "weston"]).optional().describe("Imitate that desktop"),
        })
        .optional()
        .describe("How to set up a new session"),
    },
    async ({ session, command, cwd, env, timeout, screen }) => {
      if (session !== undefined && screen)
        throw new UsageError("screen sets up a new session; leave it or session out");
      const running = session === undefined ? await sessions.start(screen ?? {}) : sessions.get(session);
      try {
        await launchAndWait(running, command, { cwd, env }, timeout);
      } catch (error) {
        if (session === undefined) await sessions.stop(running);
        throw error;
      }
      return `session ${running.name}\n${await listWindows(await sessions.screen(running.name))}`;
    },
  );

  add("stop", "End a session, and every program in it.", {}, async ({ session }) => {
    const running = sessions.get(session);
    await sessions.stop(running);
    return `session ${running.name} has ended`;
  });

  add(
    "windows",
    "List the windows, popups and bars, after an action on one if it is given.",
    {
      action: z.enum(VERBS).optional(),
      window,
      value: z.string().optional().describe("X,Y to move, or WxH to resize"),
    },
    async ({ session, action, window, value }) => {
      const screen = await sessions.screen(session);
      if (action) {
        const words = [action, window, value].filter((word) => word !== undefined);
        await parseAction(words)(await Windows.open(screen.widgets.desktop));
      }
      return await listWindows(screen);
    },
  );

  add(
    "tree",
    "Show the widgets, with their roles, names, states and places in their window.",
    { window, widget },
    async (input) => {
      const { widgets } = await sessions.screen(input.session);
      const tree = await locate(widgets, await findScope(widgets.desktop, input.window), input.widget).tree();
      return formatOutline(tree, { places: true, brief: true }).join("\n");
    },
  );

  add(
    "text",
    "Read the text that is shown.",
    { window, widget, ocr: z.boolean().optional().describe("Read the pixels, for a program without widgets") },
    async ({ session, window, widget, ocr }) => {
      const { widgets } = await sessions.screen(session);
      const search = locate(widgets, await findScope(widgets.desktop, window), widget)[searchOf];
      return (await readLines(search, { ocr })).join("\n");
    },
  );

  add(
    "act",
    "Click, type and scroll with real input. An action on a widget waits until that is ready.",
    {
      script: z.string().describe(`${SCRIPT_HELP}\n${WIDGET_HELP}`),
      window: window.describe(`Focus this window, and count positions from its corner. ${WINDOW_HELP}`),
    },
    async ({ session, script, window }) => await act(await sessions.screen(session), script, window),
  );

  add(
    "select",
    "Choose an option of a combo box or a list.",
    { window, widget: widget.unwrap(), option: z.string() },
    async (input) => {
      const { widgets } = await sessions.screen(input.session);
      await locate(widgets, await findScope(widgets.desktop, input.window), input.widget).selectOption(input.option);
      return "done";
    },
  );

  add(
    "wait",
    "Wait for a window to appear or be gone, for a widget to be shown or hidden, for a text, or for drawing to stop.",
    {
      until: z.enum(CONDITIONS),
      what: z.string().optional().describe("The WINDOW, the WIDGET, or the text or /regex/. Idle takes none"),
      window: window.describe(`Look only in this window. ${WINDOW_HELP}`),
      timeout,
    },
    async ({ session, ...wait }) => {
      await waitUntil(await sessions.screen(session), wait);
      return "done";
    },
  );

  add("screenshot", "Take a picture of the screen, or of one window.", { window }, async (input) => {
    const { desktop } = (await sessions.screen(input.session)).widgets;
    const shown = input.window === undefined ? undefined : (await Windows.open(desktop)).find(input.window);
    // At scale 1, a pixel of the picture is a position to click.
    const image = await (shown ? captureWindow(desktop, shown, { scale: 1 }) : captureScreen(desktop, { scale: 1 }));
    const data = (await image.encode({ type: "png" })).toBase64();
    return {
      content: [
        { type: "image", mimeType: "image/png", data },
        { type: "text", text: formatSize(image) },
      ],
    };
  });

  add("output", "Read what a session's programs have printed, and whether they have ended.", {}, ({ session }) => {
    const { programs } = sessions.get(session);
    const last = (text: string): string => text.slice(-MOST_CHARACTERS / 3 / programs.length);
    const describe = ({ command, program: { status, stdout, stderr } }: Running["programs"][number]): string =>
      `${command}: ${status === null ? "running" : `ended with status ${status}`}\nstdout:\n${last(stdout)}\nstderr:\n${last(stderr)}`;
    return programs.map(describe).join("\n\n");
  });

  add(
    "messages",
    "Read the last Wayland messages of a session's programs, one JSON object a line.",
    {
      filter: z.string().optional().describe("Such as xdg_toplevel.set_title, or wl_pointer ! .motion"),
      count: z.int().min(1).max(200).default(50),
    },
    ({ session, filter, count }) => {
      const messages = sessions.get(session).session.messages(filter).slice(-count);
      return messages.map((message) => JSON.stringify(message)).join("\n") || "no message matches";
    },
  );
}

function shorten(text: string): string {
  if (text.length <= MOST_CHARACTERS) return text;
  return `${text.slice(0, MOST_CHARACTERS)}\n[${text.length - MOST_CHARACTERS} more characters; ask for less]`;
}
