import { closeSync, openSync } from "node:fs";
import { drm } from "../../ffi/drm";
import { Fd, O_CLOEXEC } from "../../ffi/fd";
import { Destroyable, type Display } from "../../server/index";
import { DrmLeaseDevice, type LeasableConnector, type Lessor } from "../../server/output/drm-lease";
import type { Pipeline } from "./monitor";
import { type Connector, readIdentity } from "./objects";

/** Finds objects to drive a connector with, which nobody uses and which are not among `taken`. */
type PipelineFinder = (connector: Connector, taken: readonly Pipeline[]) => Pipeline | undefined;

/** Offers a card's headsets to programs that drive them by themselves. */
export class Leases extends Destroyable implements Lessor {
  /** Those that are lent out. */
  readonly pipelines = new Set<Pipeline>();
  readonly #fd: number;
  readonly #path: string;
  readonly #findPipeline: PipelineFinder;
  readonly #device: DrmLeaseDevice;
  #headsets: readonly Connector[] = [];

  /** Throws if this user cannot open the card, since each client has to be given a descriptor of its own. */
  constructor(display: Display, fd: number, path: string, findPipeline: PipelineFinder) {
    super();
    closeSync(openSync(path, "r+"));
    this.#fd = fd;
    this.#path = path;
    this.#findPipeline = findPipeline;
    this.#device = new DrmLeaseDevice(display, this).destroyWith(this);
  }

  offer(headsets: readonly Connector[]): void {
    this.#headsets = headsets;
    this.#device.setConnectors(
      headsets.map((connector) => {
        const { make, model } = readIdentity(this.#fd, connector);
        return { id: connector.id, name: connector.name, description: `${make} ${model}` };
      }),
    );
  }

  openDevice(): Fd {
    const file = new Fd(openSync(this.#path, "r+"));
    // While another terminal is shown, the card may have no master, and whoever opens it becomes that.
    if (drm.drmIsMaster(file.number)) drm.drmDropMaster(file.number);
    return file;
  }

  grant(connectors: readonly LeasableConnector[]): ReturnType<Lessor["grant"]> {
    const pipelines: Pipeline[] = [];
    for (const { id } of connectors) {
      const pipeline = this.#findPipeline(this.#headsets.find((headset) => headset.id === id) as Connector, pipelines);
      if (!pipeline) return null;
      pipelines.push(pipeline);
    }
    const objects = Uint32Array.from(
      pipelines.flatMap(({ connector, crtc, primary }) => [connector.id, crtc.id, primary.id]),
    );
    const lessee = new Uint32Array(1);
    const fd = drm.drmModeCreateLease(this.#fd, objects, objects.length, O_CLOEXEC, lessee);
    if (fd < 0) return null;
    for (const pipeline of pipelines) this.pipelines.add(pipeline);
    const revoke = (): void => {
      drm.drmModeRevokeLease(this.#fd, lessee[0] as number);
      for (const pipeline of pipelines) this.pipelines.delete(pipeline);
    };
    return { file: new Fd(fd), revoke };
  }
}
