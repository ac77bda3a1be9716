import { messageOf, UsageError } from "../base/errors";
import type { WindowInfo } from "./parts";

/**
 * Picks windows: a predicate, or as text a case-insensitive part of a title, app id or namespace, or one of
 * `title=TEXT`, `app_id=TEXT`, `namespace=TEXT`, `id=N`, `pid=N`, `kind=window|popup|layer` and `active=true`.
 * TEXT is the whole value, or a `/regex/`.
 */
export type WindowSelector = string | WindowTest;

export type WindowTest = (window: WindowInfo) => boolean;

/** In the order that a selector prefers them. */
const KINDS = ["window", "layer", "popup"] as const;

export function compileSelector(selector: WindowSelector): WindowTest {
  if (typeof selector === "function") return selector;
  if (selector === "") throw new UsageError("an empty text names no window");
  // Taken as part of a title, `appId=x` would match nothing, and a wait for it to go would pass at once.
  const [, field, text = ""] = /^(title|app[-_]?[iI]d|namespace|id|pid|kind|active)=(.*)$/s.exec(selector) ?? [];
  if (field === "id" || field === "pid") {
    if (!/^\d+$/.test(text)) throw new UsageError(`"${selector}": a window's ${field} is a number; see wltk windows`);
    return (window) => window[field] === Number(text);
  }
  if (field === "kind") {
    if (!KINDS.some((kind) => kind === text)) throw new UsageError(`"${selector}": a kind is window, popup or layer`);
    return ({ kind }) => kind === text;
  }
  if (field === "active") {
    if (text !== "true" && text !== "false") throw new UsageError(`"${selector}": active is true or false`);
    return ({ kind, states }) => kind === "window" && states?.includes("activated") === (text === "true");
  }
  const isPart = (value: string): boolean => value.toLowerCase().includes(selector.toLowerCase());
  const matches = compileRegex(field ? text : selector) ?? (field ? (value: string) => value === text : isPart);
  return (window) => namesOf(window, field).some(matches);
}

/** Those that pass a test. Layer surfaces count only if no window does, and popups only if nothing else does. */
export function select(all: readonly WindowInfo[], test: WindowTest): WindowInfo[] {
  const byKind = Map.groupBy(all.filter(test), ({ kind }) => kind);
  return KINDS.map((kind) => byKind.get(kind)).find(Boolean) ?? [];
}

/** Completes "a window that ...". */
export function describeSelector(selector: WindowSelector): string {
  return typeof selector === "string" ? `matches "${selector}"` : `satisfies ${selector}`;
}

/** The texts that a field stands for; with none, all that it has. */
function namesOf({ kind, title, appId, namespace }: WindowInfo, field: string | undefined): string[] {
  if (kind === "layer") return field === undefined || field === "namespace" ? [namespace ?? ""] : [];
  if (kind === "popup" || field === "namespace") return [];
  return (field === undefined ? [title, appId] : [field === "title" ? title : appId]).map((name) => name ?? "");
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
