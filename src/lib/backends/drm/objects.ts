// The objects of kernel modesetting, read out of libdrm's structs into plain data. A connector leads to a monitor; a
// CRTC drives one connector at a mode; a plane gives a CRTC a buffer to show.

import { read } from "bun:ffi";
import type { Size } from "../../base/geometry";
import { drm } from "../../ffi/drm";
import { bytesAt, offsetPointer, readPointer, readString, SystemError } from "../../ffi/libc";
import type { Pointer } from "../../ffi/library";
import type { OutputMode } from "../../server/index";

const OBJECT_ANY = 0;
const CONNECTED = 1;
const MODE_BYTES = 68;
const [MODE_TYPE_PREFERRED, MODE_FLAG_INTERLACE, MODE_FLAG_DBLSCAN] = [1 << 3, 1 << 4, 1 << 5];

export const PlaneType = { primary: 1, cursor: 2 } as const;

export interface KmsObject {
  readonly id: number;
  /** By name, with the values that they had when it was read. */
  readonly properties: ReadonlyMap<string, { readonly id: number; readonly value: number }>;
}

export interface Mode extends OutputMode {
  /** A struct drm_mode_modeinfo. */
  readonly timings: Uint8Array;
}

export interface Connector extends KmsObject {
  /** Such as `HDMI-A-1`. */
  readonly name: string;
  /** The preferred one first. None if no monitor is connected. */
  readonly modes: readonly Mode[];
  /** In millimetres; 0 if unknown. */
  readonly physicalSize: Size;
  /** A bit for each CRTC that can drive it. */
  readonly crtcMask: number;
}

export interface Plane extends KmsObject {
  readonly crtcMask: number;
  readonly formats: readonly number[];
}

export function propertyOf({ properties }: KmsObject, name: string): number | undefined {
  return properties.get(name)?.value;
}

/** In the order that the masks count them. */
export function readCrtcs(fd: number): KmsObject[] {
  return readResources(fd, 16).map((id) => readObject(fd, id));
}

/** Asks each connector what is plugged into it, which can take a moment. */
export function readConnectors(fd: number): Connector[] {
  return readResources(fd, 32).flatMap((id) => {
    // That of a docking station can go at any time.
    const pointer = drm.drmModeGetConnector(fd, id);
    if (!pointer) return [];
    return borrow(pointer, drm.drmModeFreeConnector, () => {
      const word = (offset: number): number => read.u32(pointer, offset);
      const modes = Array.from({ length: word(16) === CONNECTED ? word(32) : 0 }, (_, index) =>
        bytesAt(offsetPointer(readPointer(pointer, 40) as Pointer, index * MODE_BYTES), MODE_BYTES).slice(),
      );
      return {
        ...readObject(fd, id),
        name: `${readString(drm.drmModeGetConnectorTypeName(word(8))) || "Unknown"}-${word(12)}`,
        modes: listModes(modes),
        physicalSize: { width: word(20), height: word(24) },
        crtcMask: drm.drmModeConnectorGetPossibleCrtcs(fd, pointer),
      };
    });
  });
}

export function readPlanes(fd: number): Plane[] {
  const ids = borrow(drm.drmModeGetPlaneResources(fd), drm.drmModeFreePlaneResources, (list) => readIds(list, 0));
  return ids.map((id) =>
    borrow(drm.drmModeGetPlane(fd, id), drm.drmModeFreePlane, (plane) => ({
      ...readObject(fd, id),
      crtcMask: read.u32(plane, 44),
      formats: readIds(plane, 0),
    })),
  );
}

/** The maker's three letters and the model's name, from a monitor's EDID. */
export function readIdentity(fd: number, connector: Connector): { make: string; model: string } {
  const blob = drm.drmModeGetPropertyBlob(fd, propertyOf(connector, "EDID") ?? 0);
  const copy = (): Buffer =>
    Buffer.from(bytesAt(readPointer(blob as Pointer, 8) as Pointer, read.u32(blob as Pointer, 4)));
  const edid = blob && borrow(blob, drm.drmModeFreePropertyBlob, copy);
  if (!edid || edid.length < 128) return { make: "unknown", model: "unknown" };
  const letters = [10, 5, 0].map((shift) => 64 + ((edid.readUInt16BE(8) >> shift) & 31));
  // Of its four descriptors, the one with this tag holds the name.
  const start = [54, 72, 90, 108].find((offset) => edid.readUInt32BE(offset) === 0xfc);
  const name =
    start &&
    edid
      .toString("latin1", start + 5, start + 18)
      .match(/^[ -~]*/)?.[0]
      .trim();
  return { make: String.fromCharCode(...letters), model: name || "unknown" };
}

/** Returns a way to show again what a CRTC shows now, if it shows anything. */
export function saveCrtc(fd: number, crtc: KmsObject, connectors: readonly Connector[]): () => void {
  const ids = Uint32Array.from(
    connectors.filter((each) => propertyOf(each, "CRTC_ID") === crtc.id),
    ({ id }) => id,
  );
  return borrow(drm.drmModeGetCrtc(fd, crtc.id), drm.drmModeFreeCrtc, (pointer) => {
    const [buffer, x, y] = [read.u32(pointer, 4), read.u32(pointer, 8), read.u32(pointer, 12)];
    const timings = bytesAt(offsetPointer(pointer, 28), MODE_BYTES).slice();
    return () =>
      void (buffer && ids.length > 0 && drm.drmModeSetCrtc(fd, crtc.id, buffer, x, y, ids, ids.length, timings));
  });
}

/** Clients know a mode by its size and rate alone, so only the first of each is listed. */
function listModes(all: Uint8Array[]): Mode[] {
  const described = all.map((timings) => {
    const view = new DataView(timings.buffer);
    const [kilohertz, flags, type] = [view.getUint32(0, true), view.getUint32(28, true), view.getUint32(32, true)];
    const [width, height] = [view.getUint16(4, true), view.getUint16(14, true)];
    const scans = (flags & MODE_FLAG_INTERLACE ? 2 : 1) / (flags & MODE_FLAG_DBLSCAN ? 2 : 1);
    const refresh =
      Math.round((scans * kilohertz * 1e6) / (view.getUint16(10, true) * view.getUint16(20, true))) / 1000;
    const rank = type & MODE_TYPE_PREFERRED ? 0 : flags & MODE_FLAG_INTERLACE ? 2 : 1;
    return { rank, mode: { width, height, refresh, timings } };
  });
  const modes = described.sort((a, b) => a.rank - b.rank).map(({ mode }) => mode);
  const groups = Map.groupBy(modes, ({ width, height, refresh }) => `${width}x${height}@${refresh}`);
  return [...groups.values()].map(([first]) => first as Mode);
}

function readResources(fd: number, offset: number): number[] {
  return borrow(drm.drmModeGetResources(fd), drm.drmModeFreeResources, (resources) => readIds(resources, offset));
}

function readObject(fd: number, id: number): KmsObject {
  const entries = borrow(drm.drmModeObjectGetProperties(fd, id, OBJECT_ANY), drm.drmModeFreeObjectProperties, (list) =>
    readIds(list, 0).map((property, index) => {
      const value = Number(read.u64(readPointer(list, 16) as Pointer, index * 8));
      const nameOf = (pointer: Pointer): string => readString(offsetPointer(pointer, 8));
      return [
        borrow(drm.drmModeGetProperty(fd, property), drm.drmModeFreeProperty, nameOf),
        { id: property, value },
      ] as const;
    }),
  );
  return { id, properties: new Map(entries) };
}

/** A list as libdrm has them: a count at `offset`, and then a pointer to that many 32-bit numbers. */
function readIds(struct: Pointer, offset: number): number[] {
  const first = readPointer(struct, offset + 8) as Pointer;
  return Array.from({ length: read.u32(struct, offset) }, (_, index) => read.u32(first, index * 4));
}

function borrow<T>(pointer: Pointer | null, free: (pointer: Pointer) => void, use: (pointer: Pointer) => T): T {
  if (!pointer) throw new SystemError("read the state of the DRM device");
  try {
    return use(pointer);
  } finally {
    free(pointer);
  }
}
