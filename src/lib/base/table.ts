import { escapeControls } from "./text";

/** Lines up rows in columns, with control characters escaped. `figures` are the columns to align on the right. */
export function formatTable(rows: readonly (readonly string[])[], figures: readonly number[] = []): string[] {
  const escaped = rows.map((row) => row.map(escapeControls));
  const widths: number[] = [];
  for (const row of escaped) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, Bun.stringWidth(cell));
  }
  const pad = (cell: string, column: number): string => {
    const padding = " ".repeat((widths[column] ?? 0) - Bun.stringWidth(cell));
    return figures.includes(column) ? padding + cell : cell + padding;
  };
  return escaped.map((row) => row.map(pad).join("  ").trimEnd());
}
