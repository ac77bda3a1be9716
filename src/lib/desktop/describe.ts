// How messages name outputs and windows.

import { formatRect } from "../base/notation";
import { escapeControls } from "../base/text";
import type { OutputInfo, WindowInfo } from "./parts";

export function describeOutput({ name }: OutputInfo): string {
  return `output ${escapeControls(name)}`;
}

/** For an error about a place that no output shows. */
export function describeOutputs(outputs: readonly OutputInfo[]): string {
  const places = outputs.map((output) => `${escapeControls(output.name)} at ${formatRect(output)}`);
  return `the compositor has ${places.join(", ") || "none"}`;
}

export function describeWindow({ id, kind, title, appId, namespace }: WindowInfo): string {
  if (kind === "popup") return `popup ${id}`;
  if (kind === "layer") return escapeControls(`layer surface ${id} "${namespace ?? ""}"`);
  return escapeControls(`window ${id} "${title ?? ""}"${appId ? ` (${appId})` : ""}`);
}
