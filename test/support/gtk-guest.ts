// Draws a red subsurface in a window that GTK 3 owns, and takes it away again on a line of input.

import { dlopen } from "bun:ffi";
import { adoptDisplay, ShmBuffer } from "wltk/client";
import { WlCompositor, WlShm, WlSubcompositor, WlSurface } from "wltk/protocols/wayland";

const fn = (returns, ...args) => ({ args, returns });
const gtk = dlopen("libgtk-3.so.0", {
  gtk_init: fn("void", "ptr", "ptr"),
  gtk_window_new: fn("ptr", "i32"),
  gtk_widget_show: fn("void", "ptr"),
  gtk_widget_queue_draw: fn("void", "ptr"),
  gtk_widget_get_window: fn("ptr", "ptr"),
  gtk_main_iteration_do: fn("i32", "i32"),
  gdk_display_get_default: fn("ptr"),
  gdk_display_sync: fn("void", "ptr"),
  gdk_wayland_display_get_wl_display: fn("ptr", "ptr"),
  gdk_wayland_window_get_wl_surface: fn("ptr", "ptr"),
}).symbols;

gtk.gtk_init(null, null);
const window = gtk.gtk_window_new(0);
gtk.gtk_widget_show(window);
setInterval(() => {
  gtk.gtk_widget_queue_draw(window);
  for (let turn = 0; turn < 10; turn++) gtk.gtk_main_iteration_do(0);
}, 20);

const display = gtk.gdk_display_get_default();
const connection = await adoptDisplay(gtk.gdk_wayland_display_get_wl_display(display));
const { registry } = connection;
const parent = connection.adopt(WlSurface, gtk.gdk_wayland_window_get_wl_surface(gtk.gtk_widget_get_window(window)));
const surface = registry.bind(WlCompositor).createSurface();
registry.bind(WlSubcompositor).getSubsurface(surface, parent).setPosition(200, 200);
const buffer = new ShmBuffer(registry.bind(WlShm), { width: 100, height: 100 });
new Uint32Array(buffer.data.buffer).fill(0xffff0000);
surface.attach(buffer.proxy, 0, 0);
surface.commit();

for await (const _ of console) break;
connection.destroy();
gtk.gdk_display_sync(display);
console.log("GTK is still connected");
