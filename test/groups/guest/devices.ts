// Input devices that QEMU lacks, as scripts for uinput.c. The codes are those of linux/input-event-codes.h.

const [KEY, ABS] = [1, 3];
const [X, Y, PRESSURE, SLOT, FINGER_X, FINGER_Y, FINGER_ID] = [0, 1, 0x18, 0x2f, 0x35, 0x36, 0x39];
const [LEFT, PEN, TOUCH, STYLUS] = [0x110, 0x140, 0x14a, 0x14b];
/** By the number of fingers, less one. */
const FINGER_TOOLS = [0x145, 0x14d, 0x14e];
const [POINTER, DIRECT] = [0, 1];

const keys = (...codes) => codes.map((code) => `can ${KEY} ${code}`);
const axes = (...codes) => codes.map((code) => `axis ${code} 1000 10`);
const send = (type, values) =>
  Object.entries(values).map(([code, value]) => `send ${type} ${code} ${Math.round(value)}`);
const frame = (...events) => [...events.flat(), "send 0 0 0", "sleep 10"];
const FINGERS = [...axes(X, Y, FINGER_X, FINGER_Y), `axis ${SLOT} 4 0`, `axis ${FINGER_ID} 65535 0`];

/** Each is 100 mm square, in 1000 steps. */
export const DEVICES = {
  touchscreen: [`property ${DIRECT}`, ...keys(TOUCH), ...FINGERS, "create"],
  touchpad: [`property ${POINTER}`, ...keys(LEFT, TOUCH, ...FINGER_TOOLS), ...FINGERS, "create"],
  tablet: [`property ${POINTER}`, ...keys(PEN, TOUCH, STYLUS), ...axes(X, Y, PRESSURE), "create"],
};

/** Puts fingers down, moves them, and lifts them. `where` gives their places for each step. */
export function fingers(steps, where) {
  const down = (value) => send(KEY, { [TOUCH]: value, [FINGER_TOOLS[where(0).length - 1]]: value });
  const each = (step, values) =>
    where(step).flatMap((place, slot) => [...send(ABS, { [SLOT]: slot }), ...send(ABS, values(place, slot))]);
  const move = (step) => [
    ...each(step, ([x, y], slot) => ({ [FINGER_X]: x, [FINGER_Y]: y, [FINGER_ID]: slot + 1 })),
    ...send(ABS, { [X]: where(step)[0][0], [Y]: where(step)[0][1] }),
  ];
  return [
    ...frame(move(0), down(1)),
    ...Array.from({ length: steps }, (_, step) => frame(move(step + 1))).flat(),
    ...frame(
      each(0, () => ({ [FINGER_ID]: -1 })),
      down(0),
    ),
  ];
}

/** Brings a pen near, presses it down, and takes it away. */
export function penTap(x, y, pressure) {
  return [
    ...frame(send(ABS, { [X]: x, [Y]: y }), send(KEY, { [PEN]: 1 })),
    ...frame(send(ABS, { [PRESSURE]: pressure }), send(KEY, { [TOUCH]: 1 })),
    ...frame(send(ABS, { [PRESSURE]: 0 }), send(KEY, { [TOUCH]: 0 })),
    ...frame(send(KEY, { [PEN]: 0 })),
  ];
}
