// Undoes what mail, bug trackers and people do to a log. It is tried only on a line that does not read as it is.

const ENTITIES: Readonly<Record<string, string>> = { gt: ">", lt: "<", quot: '"', amp: "&", nbsp: " " };
/** Such as `<-- here`, `// crashes` or the end of inline code, after the arguments. */
const REMARK = /\)`*(?:\s+(?:\/\/|#|<+[-=]|<<|←)[^"]*)?$/;

export function repairLine(line: string): string {
  const unescaped = line.includes('"')
    ? line
    : line
        .replace(/&(?:(gt|lt|quot|amp|nbsp)|#(\d\d));/g, (_, name, code) => ENTITIES[name] ?? String.fromCharCode(code))
        .replace(/[“”„]/g, '"');
  // The spaces and arrows of a string are the program's own.
  const isOutsideStrings = (index: number): boolean => index % 2 === 0;
  const repair = (part: string): string => part.replace(/→|[–—]>|-&gt;/, "->").replace(/[\u00a0\t]/g, " ");
  const parts = unescaped.split('"').map((part, index) => (isOutsideStrings(index) ? repair(part) : part));
  return parts.join('"').replace(REMARK, ")");
}

/** What the lines of a message may have been: a string with line breaks, or one line that was wrapped. */
export function rejoin(lines: string): string[] {
  return [lines, lines.replace(/ *\n */g, " "), lines.replaceAll("\n", "")];
}
