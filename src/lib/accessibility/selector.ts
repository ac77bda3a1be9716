// WIDGET, as the commands take it: `button=Save`, `menuitem=/^Open/`, `text=Done`, `dialog= >> button=OK`.

import { messageOf, UsageError } from "../base/errors";
import { byId, byIndex, byLabel, byRole, byText, type Step, type TextMatch } from "./query";
import { normalize } from "./widget";

export function parseWidget(selector: string): Step[] {
  return selector
    .split(/\s+>>\s+(?=[\w-]+=)/)
    .map((part, index) => ({ ...parsePart(part, index), description: index > 0 ? `>> ${part}` : part }));
}

function parsePart(part: string, index: number): Step {
  const [, kind, name = ""] = /^([\w -]+)=(.*)$/s.exec(part) ?? [];
  if (kind === undefined)
    throw new UsageError(`"${part}" is not a WIDGET; write ROLE=NAME, such as button=Save, or text=${part}`);
  if (kind === "nth") {
    if (index === 0 || !/^-?\d+$/.test(name))
      throw new UsageError(`"${part}": write ROLE=NAME >> nth=N, which counts from 0`);
    return byIndex(Number(name));
  }
  const match = parseText(name) ?? wholeName(name);
  const step =
    kind === "text"
      ? byText(match)
      : kind === "label"
        ? byLabel(match)
        : kind === "id"
          ? byId(match)
          : byRole(kind, { name: match });
  return { ...step, sought: { ...step.sought, ...(name && !parseText(name) && { text: name }) } };
}

/** The regex in `/.../flags`, if the text is one. */
export function parseText(text: string): RegExp | undefined {
  const [, source, flags] = /^\/(.+)\/([imsuv]*)$/s.exec(text) ?? [];
  try {
    return source === undefined ? undefined : new RegExp(source, flags);
  } catch (error) {
    throw new UsageError(`${text}: ${messageOf(error).toLowerCase()}`);
  }
}

/** An empty name matches any. The dots after a menu item and the colon after a label need not be typed. */
function wholeName(name: string): TextMatch {
  const ending = String.raw`(?: ?(?:\.\.\.|…|:))?`;
  const bare = normalize(name).replace(/(?<=.)(\.\.\.|…)$/, "");
  return name === "" ? "" : new RegExp(`^${RegExp.escape(bare)}${ending}$`);
}
