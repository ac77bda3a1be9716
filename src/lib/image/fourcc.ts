// The kernel names pixel formats by fourcc codes. Those of wl_shm are the same, but for two.

import { WlShm } from "../../../protocols/wayland";

const { argb8888, xrgb8888 } = WlShm.Format;
const [AR24, XR24] = [0x34325241, 0x34325258];

export function toFourcc(shmFormat: number): number {
  return shmFormat === argb8888 ? AR24 : shmFormat === xrgb8888 ? XR24 : shmFormat;
}

export function toShmFormat(fourcc: number): number {
  return fourcc === AR24 ? argb8888 : fourcc === XR24 ? xrgb8888 : fourcc;
}
