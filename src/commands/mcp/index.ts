import { defineCommand } from "../../cli/command";

export default defineCommand({
  flags: {
    desktop: { type: "boolean", description: "Also let the assistant see and drive your own desktop" },
  },
  details: "It serves the Model Context Protocol on standard input and output, until that closes.",
  examples: ["wltk mcp", "wltk mcp --desktop"],

  async run({ flags }) {
    const { serve } = await import("./server");
    return await serve(flags.desktop);
  },
});
