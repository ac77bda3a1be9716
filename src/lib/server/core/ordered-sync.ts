// libwayland answers wl_display.sync by itself, and at once. For a client whose events are held back, that answer
// would overtake them, and a round trip would no longer mean that all earlier events have arrived.

import { allocate, readPointer, viewAt, writePointer } from "../../ffi/libc";
import type { Pointer } from "../../ffi/library";

// A wl_resource starts with struct wl_object { interface, implementation, id }, which is part of libwayland's ABI.
const IMPLEMENTATION_OFFSET = 8;
// struct wl_display_interface { sync, get_registry }
const [TABLE_SIZE, GET_REGISTRY_OFFSET] = [16, 8];

let table: Pointer | undefined;

/** Has `sync` called in place of libwayland's own, for one client's wl_display. It must be the same for all. */
export function takeOverSync(display: Pointer, sync: Pointer): void {
  if (!table) {
    const original = readPointer(display, IMPLEMENTATION_OFFSET) as Pointer;
    table = allocate(TABLE_SIZE);
    const view = viewAt(table, TABLE_SIZE);
    writePointer(view, 0, sync);
    writePointer(view, GET_REGISTRY_OFFSET, readPointer(original, GET_REGISTRY_OFFSET));
  }
  writePointer(viewAt(display, IMPLEMENTATION_OFFSET + 8), IMPLEMENTATION_OFFSET, table);
}
