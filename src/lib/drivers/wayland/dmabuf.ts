import { ZwpLinuxDmabufFeedbackV1, ZwpLinuxDmabufV1 } from "../../../../protocols/linux-dmabuf-v1";
import type { Connection } from "../../client/connection";
import type { WlProxy } from "../../client/proxy";
import { readStart } from "../../ffi/fd";
import { drmFormatName, modifierName } from "./format-names";

/** Formats that one device takes, with one preference. Each format has its modifiers. */
export interface DmabufTranche {
  /** `MAJOR:MINOR`; null before version 4 of the protocol. */
  device: string | null;
  scanout: boolean;
  formats: Record<string, string[]>;
}

export interface DmabufSupport {
  mainDevice: string | null;
  /** Best first. */
  tranches: DmabufTranche[];
}

/** A format, four bytes of padding and a modifier. */
const ENTRY_SIZE = 16;
/** Tranches index the table with 16 bits. */
const MAX_TABLE_SIZE = ENTRY_SIZE * 2 ** 16;

/** Tells `report` which GPU buffers the compositor takes, and again when that changes. */
export function watchDmabuf(connection: Connection, report: (support: DmabufSupport) => void): void {
  const dmabuf = connection.registry.bind(ZwpLinuxDmabufV1);
  if (dmabuf.supports("getDefaultFeedback")) {
    followFeedback(dmabuf.getDefaultFeedback(), report);
    return;
  }
  const tranche = emptyTranche();
  dmabuf.on("format", (format) => add(tranche, format));
  dmabuf.on("modifier", (format, high, low) => add(tranche, format, (BigInt(high) << 32n) | BigInt(low)));
  report({ mainDevice: null, tranches: [tranche] });
}

function followFeedback(feedback: WlProxy<ZwpLinuxDmabufFeedbackV1>, report: (support: DmabufSupport) => void): void {
  let table = Buffer.alloc(0);
  let mainDevice: string | null = null;
  let tranche = emptyTranche();
  const tranches: DmabufTranche[] = [];
  feedback.on("formatTable", (fd, size) => (table = Buffer.from(readStart(fd.number, Math.min(size, MAX_TABLE_SIZE)))));
  feedback.on("mainDevice", (device) => (mainDevice = deviceName(device)));
  feedback.on("trancheTargetDevice", (device) => (tranche.device = deviceName(device)));
  feedback.on("trancheFlags", (flags) => (tranche.scanout = !!(flags & ZwpLinuxDmabufFeedbackV1.TrancheFlags.scanout)));
  feedback.on("trancheFormats", (indices) => {
    for (const index of new Uint16Array(Uint8Array.from(indices).buffer, 0, indices.length >> 1)) {
      const at = index * ENTRY_SIZE;
      if (at + ENTRY_SIZE <= table.length) add(tranche, table.readUInt32LE(at), table.readBigUInt64LE(at + 8));
    }
  });
  feedback.on("trancheDone", () => {
    tranches.push(tranche);
    tranche = emptyTranche();
  });
  feedback.on("done", () => report({ mainDevice, tranches: tranches.splice(0) }));
}

function emptyTranche(): DmabufTranche {
  return { device: null, scanout: false, formats: {} };
}

function add({ formats }: DmabufTranche, format: number, modifier?: bigint): void {
  const name = drmFormatName(format);
  formats[name] = [...(formats[name] ?? []), ...(modifier === undefined ? [] : [modifierName(modifier)])];
}

/** Takes a dev_t apart as glibc does. */
function deviceName(bytes: Uint8Array): string | null {
  if (bytes.length !== 8) return null;
  const device = Buffer.from(bytes).readBigUInt64LE();
  const major = ((device >> 8n) & 0xfffn) | ((device >> 32n) & 0xfffff000n);
  const minor = (device & 0xffn) | ((device >> 12n) & 0xffffff00n);
  return `${major}:${minor}`;
}
