import { escapeControls } from "../lib/base/text";

/** Lines up cells under their headings, with control characters escaped. */
export function formatTable(header: readonly string[], body: readonly (readonly string[])[]): string {
  const rows = [header, ...body.map((row) => row.map(escapeControls))];
  const widths = header.map((_, column) => Math.max(...rows.map((row) => Bun.stringWidth(row[column] ?? ""))));
  const pad = (cell: string, column: number): string =>
    cell + " ".repeat((widths[column] ?? 0) - Bun.stringWidth(cell));
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}
