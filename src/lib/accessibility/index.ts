// Widgets by role, name and text. Programs describe theirs over AT-SPI (atspi/); those are placed on the desktop and
// put in ARIA's terms (trees.ts), searched (search.ts), and acted on with the desktop's real input (locator.ts).
//
//   const context = plainContext(desktop, devices, new Trees(desktop, async () => address));
//   await locate(context, null, "button=Save").click();

import type { LocatorContext } from "./context";
import { Locator } from "./locator";
import { Search } from "./search";
import { parseWidget } from "./selector";
import type { Scope } from "./trees";

export { type LocatorContext, plainContext } from "./context";
export { Finder, Locator, searchOf } from "./locator";
export { formatOutline, type TreeNode } from "./outline";
export { parseWidget } from "./selector";
export { type Scope, Trees } from "./trees";

/** The locator for a WIDGET as the commands take it. Without one, it stands for all that is in scope. */
export function locate(context: LocatorContext, scope: Scope, widget?: string): Locator {
  return new Locator(new Search(context, scope, widget === undefined ? [] : parseWidget(widget)));
}
