import { messageOf, UsageError } from "../base/errors";
import type { WindowInfo } from "./window";

/**
 * Picks windows: a predicate, or as text a case-insensitive part of a title or app id, `title=TEXT`, `app_id=TEXT`
 * or `id=N`. TEXT is the whole value, or a `/regex/`.
 */
export type WindowSelector = string | WindowTest;

export type WindowTest = (window: WindowInfo) => boolean;

export function compileSelector(selector: WindowSelector): WindowTest {
  if (typeof selector === "function") return selector;
  if (selector === "") throw new UsageError("an empty text names no window");
  // Taken as part of a title, `appId=x` would match nothing, and a wait for it to go would pass at once.
  const [, field, text = ""] = /^(title|app[-_]?[iI]d|id)=(.*)$/s.exec(selector) ?? [];
  if (field === "id") {
    if (!/^\d+$/.test(text)) throw new UsageError(`"${selector}": a window's id is a number; see wltk windows`);
    return ({ id }) => id === Number(text);
  }
  if (field) {
    const matches = compileRegex(text) ?? ((value: string) => value === text);
    return ({ title, appId }) => matches((field === "title" ? title : appId) ?? "");
  }
  const matches = compileRegex(selector) ?? ((value: string) => value.toLowerCase().includes(selector.toLowerCase()));
  return ({ title, appId }) => matches(title ?? "") || matches(appId ?? "");
}

/** Completes "a window that ...". */
export function describeSelector(selector: WindowSelector): string {
  return typeof selector === "string" ? `matches "${selector}"` : `satisfies ${selector}`;
}

function compileRegex(text: string): ((value: string) => boolean) | undefined {
  const [, source, flags] = /^\/(.*)\/([imsuv]*)$/s.exec(text) ?? [];
  if (source === undefined) return undefined;
  try {
    const regex = new RegExp(source, flags);
    return (value) => regex.test(value);
  } catch (error) {
    throw new UsageError(`${text}: ${messageOf(error).toLowerCase()}`);
  }
}
