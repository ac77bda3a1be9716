import { WltkError } from "../base/errors";
import { contains, type Point } from "../base/geometry";
import { formatPoint, formatRect } from "../base/notation";
import { escapeControls } from "../base/text";
import type { Output } from "../client/outputs";

/** A compositor would move such a point to the nearest edge, and the click would land on something else. */
export function assertOnScreen(point: Point, outputs: readonly Output[]): void {
  if (outputs.some(({ state }) => contains(state, point))) return;
  throw new WltkError("off-screen", `${formatPoint(point)} is outside every output; ${describeOutputs(outputs)}`);
}

/** For an error about a place that no output shows. */
export function describeOutputs(outputs: readonly Output[]): string {
  const places = outputs.map(({ state }) => `${escapeControls(state.name)} at ${formatRect(state)}`);
  return `the compositor has ${places.join(", ") || "none"}`;
}
