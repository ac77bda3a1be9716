/** What the server says of itself and of the connection's screen. */
export interface Setup {
  /** The bits of an id that a client chooses. The others tell whose it is. */
  readonly idMask: number;
  readonly root: number;
  readonly width: number;
  readonly height: number;
  readonly rootVisual: number;
  readonly rootDepth: number;
  /** Of an image of the root's depth. */
  readonly bitsPerPixel: number;
  /** Whether an image has its least significant byte first. */
  readonly littleEndian: boolean;
  /** The bits of a pixel of the root's visual that hold each colour. */
  readonly masks: { readonly red: number; readonly green: number; readonly blue: number };
  /** In bytes, without the BIG-REQUESTS extension. */
  readonly maxRequestSize: number;
}

const [SETUP_SIZE, FORMAT_SIZE, SCREEN_SIZE, DEPTH_SIZE, VISUAL_SIZE] = [40, 8, 40, 8, 24];

/** Reads an `xcb_setup_t` and the lists that follow it. */
export function readSetup(setup: Buffer, screenNumber: number): Setup {
  const formats = SETUP_SIZE + 4 * Math.ceil(setup.readUInt16LE(24) / 4);
  const formatOffsets = offsets(formats, setup.readUInt8(29), FORMAT_SIZE);
  let screen = setup.subarray(formats + formatOffsets.length * FORMAT_SIZE);
  for (let skipped = 0; skipped < screenNumber; skipped++) screen = screen.subarray(visualsOf(screen).end);

  const [rootVisual, rootDepth] = [screen.readUInt32LE(32), screen.readUInt8(38)];
  const format = formatOffsets.find((offset) => setup.readUInt8(offset) === rootDepth) as number;
  const visual = visualsOf(screen).visuals.find((offset) => screen.readUInt32LE(offset) === rootVisual) as number;
  const mask = (index: number): number => screen.readUInt32LE(visual + 8 + 4 * index);
  return {
    idMask: setup.readUInt32LE(16),
    root: screen.readUInt32LE(0),
    width: screen.readUInt16LE(20),
    height: screen.readUInt16LE(22),
    rootVisual,
    rootDepth,
    bitsPerPixel: setup.readUInt8(format + 1),
    littleEndian: setup.readUInt8(30) === 0,
    masks: { red: mask(0), green: mask(1), blue: mask(2) },
    maxRequestSize: 4 * setup.readUInt16LE(26),
  };
}

/** Where each of a screen's visuals starts, and where the screen ends. */
function visualsOf(screen: Buffer): { visuals: number[]; end: number } {
  const visuals: number[] = [];
  let end = SCREEN_SIZE;
  for (let depths = screen.readUInt8(39); depths > 0; depths--) {
    const count = screen.readUInt16LE(end + 2);
    visuals.push(...offsets(end + DEPTH_SIZE, count, VISUAL_SIZE));
    end += DEPTH_SIZE + count * VISUAL_SIZE;
  }
  return { visuals, end };
}

function offsets(start: number, count: number, size: number): number[] {
  return Array.from({ length: count }, (_, index) => start + index * size);
}
