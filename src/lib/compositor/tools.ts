// The privileged globals that tools use to watch and control other clients. Each is loaded when it is first bound.

import type { TextInputs } from "../server/index";
import type { Compositor } from "./compositor";
import { showInputPopup } from "./scene/followers";

export function offerTools(compositor: Compositor, textInputs: TextInputs): void {
  const { display, seat, scene, screens, renderer, windows } = compositor;
  const offer = (name: string, version: number, load: () => void): void =>
    void compositor.offer({ name, version, privileged: true }, load);

  offer("zwlr_screencopy_manager_v1", 3, () => {
    const { Screencopy }: typeof import("../server/capture/screencopy") = require("../server/capture/screencopy");
    new Screencopy(display, renderer);
  });
  // It creates all three, whichever is bound first.
  const loadImageCopy = (): void => {
    const {
      ImageCopyCapture,
    }: typeof import("../server/capture/image-copy-capture") = require("../server/capture/image-copy-capture");
    new ImageCopyCapture(display, renderer);
  };
  offer("ext_image_copy_capture_manager_v1", 1, loadImageCopy);
  offer("ext_output_image_capture_source_manager_v1", 1, loadImageCopy);
  offer("ext_foreign_toplevel_image_capture_source_manager_v1", 1, loadImageCopy);

  offer("zwp_virtual_keyboard_manager_v1", 1, () => {
    const {
      VirtualKeyboards,
    }: typeof import("../server/seat/virtual-keyboard") = require("../server/seat/virtual-keyboard");
    new VirtualKeyboards(seat);
  });
  offer("zwlr_virtual_pointer_manager_v1", 2, () => {
    const {
      VirtualPointers,
    }: typeof import("../server/seat/virtual-pointer") = require("../server/seat/virtual-pointer");
    new VirtualPointers(seat, () => screens.bounds);
  });
  offer("zwp_input_method_manager_v2", 1, () => {
    const { InputMethods }: typeof import("../server/seat/input-method") = require("../server/seat/input-method");
    new InputMethods(textInputs).on("popup", (popup) => showInputPopup(popup, textInputs, scene, screens));
  });

  const loadDataControl = (flavor: "wlr" | "ext"): void => {
    const { DataControl }: typeof import("../server/data/data-control") = require("../server/data/data-control");
    new DataControl(seat, flavor);
  };
  offer("zwlr_data_control_manager_v1", 2, () => loadDataControl("wlr"));
  offer("ext_data_control_manager_v1", 1, () => loadDataControl("ext"));

  offer("zwlr_foreign_toplevel_manager_v1", 3, () => {
    const {
      WlrForeignToplevels,
    }: typeof import("../server/windows/wlr-foreign-toplevel") = require("../server/windows/wlr-foreign-toplevel");
    new WlrForeignToplevels(display, windows.list);
  });
  offer("ext_foreign_toplevel_list_v1", 1, () => {
    const {
      ExtForeignToplevels,
    }: typeof import("../server/windows/ext-foreign-toplevel") = require("../server/windows/ext-foreign-toplevel");
    new ExtForeignToplevels(display, windows.list);
  });
  offer("zwlr_output_manager_v1", 4, () => {
    const {
      OutputManagement,
    }: typeof import("../server/output/output-management") = require("../server/output/output-management");
    const management = new OutputManagement(display, screens);
    screens.on("change", () => management.announce());
  });
  offer("wltk_control_v1", 2, () => {
    const { Control }: typeof import("../server/windows/control") = require("../server/windows/control");
    new Control(seat, windows.list, (surface) => windows.handleShowing(surface));
  });
}
