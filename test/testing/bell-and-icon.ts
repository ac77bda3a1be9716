// A red window with an icon, which rings the bell at each key press. The Escape key rings it for no window.

import { connect } from "wltk/client";
import { actorOn } from "../support/actor";

const ESCAPE = 1;
const c = actorOn(await connect());
const [window, icon] = [c.toplevel({ setTitle: [process.argv[2]] }), c.xdg_toplevel_icon_manager_v1.createIcon()];
icon.setName("alarm");
icon.addBuffer(c.buffer(32, 32, 0xff00ff00).proxy, 1);
c.xdg_toplevel_icon_manager_v1.setIcon(window.role, icon);
c.wl_seat.getKeyboard().on("key", (_serial, _time, key, pressed) => {
  if (pressed) c.xdg_system_bell_v1.ring(key === ESCAPE ? null : window.surface);
});
await window.map();
