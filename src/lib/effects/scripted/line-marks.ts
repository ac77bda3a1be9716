import { type AnyNode, parse } from "acorn";
import { full } from "acorn-walk";

/**
 * Makes each statement of a script first assign its line to `variable`, and keeps every line's number. The engine
 * tells no line for a script that it has to stop, or for a thrown value that is no Error.
 */
export function markLines(source: string, variable: string): string {
  const statements: AnyNode[] = [];
  full(parse(source, { ecmaVersion: "latest", locations: true }), (node) => {
    if (node.type === "Program" || node.type === "BlockStatement") statements.push(...node.body);
    else if (node.type === "SwitchCase") statements.push(...node.consequent);
  });
  // "use strict" counts only if nothing comes before it.
  const marked = statements.filter((node) => !("directive" in node)).sort((a, b) => a.start - b.start);
  const pieces = marked.map(
    ({ start, loc }, index) => `${variable}=${loc?.start.line};${source.slice(start, marked[index + 1]?.start)}`,
  );
  return source.slice(0, marked[0]?.start) + pieces.join("");
}
