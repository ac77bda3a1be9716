// A green GTK 4 window with a text field at the bottom. It prints each text and click. Run it with: gjs -m gtk.js TITLE

import GLib from "gi://GLib";
import Gtk from "gi://Gtk?version=4.0";

GLib.set_prgname("gtk-sample");
Gtk.init();

const canvas = new Gtk.DrawingArea({ vexpand: true });
canvas.set_draw_func((_area, cairo) => {
  cairo.setSourceRGB(0x20 / 255, 0xa0 / 255, 0x60 / 255);
  cairo.paint();
});
const click = new Gtk.GestureClick({ button: 0 });
click.connect("pressed", (_gesture, _count, x, y) => print(`click ${Math.round(x)},${Math.round(y)}`));
canvas.add_controller(click);

const entry = new Gtk.Entry();
entry.connect("changed", () => print(`text ${entry.text}`));
Gtk.Settings.get_default().gtk_cursor_blink = false;

const box = new Gtk.Box({ orientation: Gtk.Orientation.VERTICAL });
box.append(canvas);
box.append(entry);
const window = new Gtk.Window({
  title: ARGV[0],
  child: box,
  decorated: false,
  default_width: 400,
  default_height: 300,
});
const loop = new GLib.MainLoop(null, false);
window.connect("close-request", () => loop.quit());
window.present();
entry.grab_focus();
loop.run();
