// Plays the user in a consent dialog, through AT-SPI: waits for each widget that is named, and activates it.
// Run it with: gjs -m answer.js NAME...     NAME* stands for all of that name, not just the first.

import Atspi from "gi://Atspi";
import GLib from "gi://GLib";

const ROLES = /button|switch|check box/;

function* widgets(parent) {
  for (let index = 0; index < parent.get_child_count(); index++) {
    const child = parent.get_child_at_index(index);
    if (!child) continue;
    yield child;
    yield* widgets(child);
  }
}

/** Only what can be pressed: Share is greyed out until the choice of a monitor has taken effect. */
function find(name) {
  const desktop = Atspi.get_desktop(0);
  const programs = Array.from({ length: desktop.get_child_count() }, (_, index) => desktop.get_child_at_index(index));
  return programs
    .filter((program) => program.get_name().includes("portal"))
    .flatMap((program) => [...widgets(program)])
    .filter((widget) => widget.get_name() === name && ROLES.test(widget.get_role_name()))
    .filter((widget) => widget.get_state_set().contains(Atspi.StateType.SHOWING))
    .filter((widget) => widget.get_state_set().contains(Atspi.StateType.SENSITIVE))
    .filter((widget) => widget.get_action_iface()?.get_n_actions() > 0);
}

for (const name of ARGV) {
  let found = [];
  while (found.length === 0) {
    GLib.usleep(200_000);
    while (GLib.MainContext.default().iteration(false));
    try {
      found = find(name.replace(/\*$/, ""));
    } catch {
      // A widget went while the tree was being read.
    }
  }
  for (const widget of name.endsWith("*") ? found : [found[0]]) widget.get_action_iface().do_action(0);
}
