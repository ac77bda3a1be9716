// libinput: the console's keyboards, mice, touchpads, touch screens and tablets, as they come and go.

import { WltkError } from "../../base/errors";
import { EventType, libinput } from "../../ffi/input";
import { created, cString, Errno, libc, readString, SystemError } from "../../ffi/libc";
import { callback, type Pointer } from "../../ffi/library";
import { udev } from "../../ffi/udev";
import { Destroyable } from "../../server/index";
import type { BackendContext } from "../backend";
import { type Device, functionTable, type Session } from "../console/session";
import { EventRouter } from "./events";
import { passKeys } from "./keyboard";
import { passGestures, passPointers, passTouches } from "./pointing";
import { passTablets } from "./tablet";

const sessions = new Map<number, Session>();
const openDevices = new Map<number, Device>();
let lastKey = 0;

const onOpen = callback([["ptr", "i32", "i64_fast"], "i32"], (path, _flags, key) => {
  try {
    const device = (sessions.get(key) as Session).openDevice(readString(path));
    openDevices.set(device.fd, device);
    return device.fd;
  } catch (error) {
    return -(error instanceof SystemError ? error.errno : Errno.EINVAL);
  }
});

const onClose = callback([["i32", "i64_fast"], "void"], (fd, _key) => {
  openDevices.get(fd)?.close();
  openDevices.delete(fd);
});

/** Passes the input of the session's devices to the compositor, for as long as the session lasts. */
export function startLibinput(context: BackendContext, session: Session): void {
  const life = new Destroyable().destroyWith(session);
  const library = createContext(session, life);
  const router = new EventRouter();
  let devices = 0;
  router.on(EventType.deviceAdded, () => devices++);
  passKeys(router, context, session);
  for (const pass of [passPointers, passGestures, passTouches, passTablets]) pass(router, context);

  const dispatch = (): void => {
    libinput.libinput_dispatch(library);
    for (let event = libinput.libinput_get_event(library); event; event = libinput.libinput_get_event(library)) {
      try {
        router.route(event);
      } finally {
        libinput.libinput_event_destroy(event);
      }
    }
  };
  if (libinput.libinput_udev_assign_seat(library, cString(session.seatName)) !== 0) {
    throw new WltkError("no-device", `cannot look for the input devices of ${session.seatName}; is udev running?`);
  }
  dispatch();
  if (devices === 0) context.warn("there is no input device yet; if one is plugged in, check that udev is running");
  session.watch(libinput.libinput_get_fd(library), dispatch).destroyWith(life);
  // Suspending unplugs every device, and so releases whatever it holds down.
  session.on("pause", () => {
    libinput.libinput_suspend(library);
    dispatch();
  });
  session.on("resume", () => {
    libinput.libinput_resume(library);
    dispatch();
  });
}

function createContext(session: Session, life: Destroyable): Pointer {
  const key = ++lastKey;
  const functions = functionTable(onOpen(), onClose());
  sessions.set(key, session);
  life.onDestroy(() => {
    sessions.delete(key);
    libc.free(functions);
  });
  const devices = created(udev.udev_new(), "a udev context");
  life.onDestroy(() => udev.udev_unref(devices));
  const library = created(libinput.libinput_udev_create_context(functions, key, devices), "a libinput context");
  life.onDestroy(() => libinput.libinput_unref(library));
  libinput.libinput_log_set_handler(library, null);
  return library;
}
