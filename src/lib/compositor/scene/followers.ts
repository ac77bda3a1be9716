// Surfaces that are shown wherever something else is: the cursor, a drag's icon, an input method's candidates.

import {
  addPoints,
  clamp,
  ORIGIN,
  type Rect,
  rectAt,
  relativeTo,
  subtractPoints,
  translate,
} from "../../base/geometry";
import type { Drag, Pointer, TextInputs } from "../../server/index";
import type { InputPopup } from "../../server/seat/input-method";
import type { Screens } from "../screens";
import type { Scene } from "./scene";

/** The cursor is no part of the scene, since most pictures leave it out; but those that have it must hear of it. */
export function followCursor(pointer: Pointer, scene: Scene, screens: Screens): void {
  const review = (): void => {
    const { cursor, position } = pointer;
    scene.invalidate();
    if (typeof cursor === "string" || !position) return;
    const here = screens.nearest(rectAt(position, { width: 0, height: 0 }));
    for (const output of screens.outputs) output[output === here ? "enter" : "leave"](cursor.surface);
    cursor.surface.setPreferred(here.state.scale);
  };
  pointer.on("move", review);
  screens.on("change", () => {
    // Its output may have shrunk or gone.
    if (pointer.position) pointer.warp(pointer.position);
    review();
  });
  pointer.on("cursor", (cursor) => {
    if (typeof cursor !== "string") cursor.onDestroy(cursor.surface.on("treeChange", () => scene.invalidate()));
    review();
  });
}

export function showDragIcon(drag: Drag, scene: Scene): void {
  const { icon } = drag;
  if (!icon || icon.destroyed) return;
  const view = scene.add(icon.surface, "drag").destroyWith(icon);
  const follow = (): void => {
    view.position = subtractPoints(drag.position, icon.hotspot);
  };
  view.onDestroy(drag.on("move", follow));
  view.onDestroy(icon.surface.on("commit", follow));
  follow();
}

/** Shows it below the text cursor while a field is edited, or above if there is no room. */
export function showInputPopup(popup: InputPopup, textInputs: TextInputs, scene: Scene, screens: Screens): void {
  const view = scene.add(popup.surface, "overlay").destroyWith(popup);
  let told: Rect | undefined;
  const follow = (): void => {
    const [{ field }, { focus }] = [textInputs, textInputs.seat.keyboard];
    const origin = field && focus && scene.originOf(focus);
    view.hidden = !origin;
    if (!origin) return;
    const cursor = translate(field.cursorRect ?? rectAt(ORIGIN, focus.size), origin);
    const [room, { width, height }] = [screens.nearest(cursor).area, popup.surface.size];
    const below = addPoints(cursor, { x: 0, y: cursor.height });
    view.position = {
      x: clamp(below.x, room.x, room.x + room.width - width),
      y: below.y + height <= room.y + room.height ? below.y : Math.max(room.y, cursor.y - height),
    };
    const relative = relativeTo(cursor, view.position);
    if (!Bun.deepEquals(relative, told)) popup.setCursorRect(relative);
    told = relative;
  };
  for (const event of ["enable", "update", "disable"] as const) view.onDestroy(textInputs.on(event, follow));
  view.onDestroy(scene.on("change", follow));
  follow();
}
