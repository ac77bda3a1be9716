// GTK 4 adds up a widget's position from those of its ancestors, and some of them give a wrong share.

import { boundingRect, ORIGIN, type Point, samePoint, sameSize, subtractPoints } from "../base/geometry";
import { type Accessible, extentsOf } from "./atspi/accessible";

/** Room beyond this is taken to be unused, and no padding. */
const MOST_PADDING = 48;

/** How far the children of `node` lie from where they say, beyond what `node` itself does. */
export function errorInside(node: Accessible, parent: Accessible | null): Point {
  if (node.application.toolkit !== "gtk4" || node.role !== "panel") return ORIGIN;
  return doubledOffset(node, parent) ?? lostPadding(node) ?? ORIGIN;
}

/** A page of a stack or a notebook answers with the bounds of its child, whose offset thus counts twice. */
function doubledOffset(page: Accessible, stack: Accessible | null): Point | null {
  const [child, ...others] = page.children.map(extentsOf);
  const own = extentsOf(page);
  if (!child || others.length > 0 || !own || !stack?.position || !sameSize(child, own)) return null;
  const back = subtractPoints(own, child);
  return samePoint(back, subtractPoints(stack.position, own)) ? back : null;
}

/** Elsewhere padding cannot be told from unused room. An alert is only as large as its contents, so they are centred. */
function lostPadding(node: Accessible): Point | null {
  const box = extentsOf(node);
  if (!box || !node.context.isCentred) return null;
  const contents = boundingRect(node.children.flatMap((child) => extentsOf(child) ?? []));
  const half = (room: number): number => (room > 0 && room <= MOST_PADDING ? room / 2 : 0);
  return {
    x: half(box.width - contents.width - 2 * (contents.x - box.x)),
    y: half(box.height - contents.height - 2 * (contents.y - box.y)),
  };
}
