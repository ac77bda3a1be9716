import { statSync } from "node:fs";
import { type ZwpLinuxDmabufFeedbackV1, ZwpLinuxDmabufV1 } from "../../../../protocols/linux-dmabuf-v1";
import { causeOf, UsageError, WltkError } from "../../base/errors";
import { createSealedFile, type Fd } from "../../ffi/fd";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";
import { defaultDevice } from "./devices";
import { type DmabufFormat, type DmabufImporter, Modifier } from "./dmabuf";
import { mappingImporter } from "./mapping-importer";
import { BufferParams, FEEDBACK_VERSION } from "./params";

/** How to set up linux-dmabuf. */
export interface LinuxDmabufOptions {
  /** By default `mappingImporter()`, with which `buffer.read` works as it does for shm. */
  importer?: DmabufImporter;
  /** The DRM device that clients should allocate on. By default the first in /dev/dri, or else none. */
  device?: string;
}

const TABLE_ENTRY_BYTES = 16;
/** So many indices fit one message. */
const FORMATS_PER_EVENT = 1024;

/** zwp_linux_dmabuf_v1: buffers in a device's memory. Each becomes a `ClientBuffer` that has a `dmabuf`. */
export class LinuxDmabuf extends Global<ZwpLinuxDmabufV1> {
  readonly #importer: DmabufImporter;
  readonly #device: Uint8Array;
  readonly #table: Fd;

  constructor(display: Display, { importer = mappingImporter(), device = defaultDevice() }: LinuxDmabufOptions = {}) {
    if (importer.formats.length === 0) throw new UsageError("a dmabuf importer needs at least one format");
    const number = device === undefined ? 0n : deviceNumber(device);
    super(display, ZwpLinuxDmabufV1, { version: 5 });
    this.#importer = importer;
    this.#device = new Uint8Array(BigUint64Array.of(number).buffer);
    this.#table = createSealedFile("wltk-dmabuf-formats", formatTable(importer.formats));
    this.onDestroy(() => this.#table.close());
  }

  protected override bind(resource: Resource<ZwpLinuxDmabufV1>): void {
    resource.handle({
      createParams: (params) => new BufferParams(params, this.#importer),
      // No buffer is scanned out, so every surface has the same needs.
      getDefaultFeedback: (feedback) => this.#sendFeedback(feedback),
      getSurfaceFeedback: (feedback) => this.#sendFeedback(feedback),
    });
    if (resource.version >= FEEDBACK_VERSION) return;
    const { formats } = this.#importer;
    // A client that is told of no modifiers makes one of these two kinds.
    const plain = formats.filter(({ modifier }) => modifier === Modifier.linear || modifier === Modifier.implicit);
    for (const format of new Set(plain.map(({ format }) => format))) resource.send("format", format);
    for (const { format, modifier } of formats) {
      resource.send("modifier", format, Number(modifier >> 32n), Number(BigInt.asUintN(32, modifier)));
    }
  }

  #sendFeedback(feedback: Resource<ZwpLinuxDmabufFeedbackV1>): void {
    const indices = Uint16Array.from(this.#importer.formats.keys());
    feedback.send("formatTable", this.#table.number, indices.length * TABLE_ENTRY_BYTES);
    feedback.send("mainDevice", this.#device);
    feedback.send("trancheTargetDevice", this.#device);
    feedback.send("trancheFlags", 0);
    for (let start = 0; start < indices.length; start += FORMATS_PER_EVENT) {
      feedback.send("trancheFormats", new Uint8Array(indices.slice(start, start + FORMATS_PER_EVENT).buffer));
    }
    feedback.send("trancheDone");
    feedback.send("done");
  }
}

function formatTable(formats: readonly DmabufFormat[]): Uint8Array {
  return new Uint8Array(
    BigUint64Array.from(formats.flatMap(({ format, modifier }) => [BigInt(format), modifier])).buffer,
  );
}

function deviceNumber(path: string): bigint {
  try {
    return statSync(path, { bigint: true }).rdev;
  } catch (cause) {
    throw new WltkError("no-device", `cannot use ${path} for dmabufs: ${causeOf(cause)}`, { cause });
  }
}
