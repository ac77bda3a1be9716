import { CFunction } from "bun:ffi";
import { readPointer } from "./libc";
import { type Pointer, sharedLibrary } from "./library";

/** What it takes to receive a stream, as of PipeWire 0.3. */
export const pw = sharedLibrary(
  "libpipewire-0.3.so.0",
  { debian: "libpipewire-0.3-0t64", fedora: "pipewire-libs", arch: "libpipewire" },
  {
    pw_init: [["ptr", "ptr"], "void"],
    pw_loop_new: [["ptr"], "ptr"],
    pw_loop_destroy: [["ptr"], "void"],
    pw_context_new: [["ptr", "ptr", "i64_fast"], "ptr"],
    pw_context_destroy: [["ptr"], "void"],
    pw_context_connect_fd: [["ptr", "i32", "ptr", "i64_fast"], "ptr"],
    pw_properties_new_string: [["ptr"], "ptr"],
    pw_stream_new: [["ptr", "ptr", "ptr"], "ptr"],
    pw_stream_destroy: [["ptr"], "void"],
    pw_stream_add_listener: [["ptr", "ptr", "ptr", "ptr"], "void"],
    pw_stream_connect: [["ptr", "i32", "u32", "i32", "ptr", "u32"], "i32"],
    pw_stream_dequeue_buffer: [["ptr"], "ptr"],
    pw_stream_queue_buffer: [["ptr", "ptr"], "i32"],
  },
);

/** The sizes of structs, and the offsets of the fields that are used. */
export const LAYOUTS = {
  pw_loop: { control: 16 },
  spa_interface: { funcs: 16, data: 24 },
  spa_loop_control_methods: { get_fd: 8, enter: 24, leave: 32, iterate: 40 },
  spa_hook: { sizeof: 48 },
  pw_stream_events: { sizeof: 96, state_changed: 16, param_changed: 40, process: 64 },
  spa_buffer: { datas: 16 },
  spa_data: { maxsize: 20, data: 24, chunk: 32 },
  spa_chunk: { offset: 0, size: 4, stride: 8, flags: 12 },
} as const;

/** The methods of a `pw_loop`, which the headers reach through macros. They let Bun's event loop drive it. */
export function loopControl(loop: Pointer): { fd: number; iterate(): void } {
  const control = readPointer(loop, LAYOUTS.pw_loop.control) as Pointer;
  const methods = readPointer(control, LAYOUTS.spa_interface.funcs) as Pointer;
  const data = readPointer(control, LAYOUTS.spa_interface.data);
  const method = (name: keyof typeof LAYOUTS.spa_loop_control_methods): CallableFunction => {
    const ptr = readPointer(methods, LAYOUTS.spa_loop_control_methods[name]) as Pointer;
    return CFunction({ ptr, args: name === "iterate" ? ["ptr", "i32"] : ["ptr"], returns: "i32" });
  };
  const [enter, leave, iterate] = [method("enter"), method("leave"), method("iterate")];
  return {
    fd: method("get_fd")(data),
    iterate(): void {
      enter(data);
      iterate(data, 0);
      leave(data);
    },
  };
}
