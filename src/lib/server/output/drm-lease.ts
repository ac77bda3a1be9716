import {
  type WpDrmLeaseConnectorV1,
  WpDrmLeaseDeviceV1,
  type WpDrmLeaseRequestV1,
  type WpDrmLeaseV1,
} from "../../../../protocols/drm-lease-v1";
import { Destroyable } from "../../base/lifetime";
import type { Fd } from "../../ffi/fd";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import type { Resource } from "../core/resource";

/** A connector that a client may drive by itself, such as that of a headset. */
export interface LeasableConnector {
  /** Its id on the DRM device. */
  readonly id: number;
  readonly name: string;
  readonly description: string;
}

/** The compositor's side of leasing. */
export interface Lessor {
  /** A new descriptor of the device, which is not its master. */
  openDevice(): Fd;
  /** Makes a lease, whose descriptor is taken; or refuses with null. */
  grant(connectors: readonly LeasableConnector[]): { readonly file: Fd; revoke(): void } | null;
}

/** One spell of a connector's being on offer. It ends when the connector is leased or gone. */
class Offer extends Destroyable {
  constructor(readonly connector: LeasableConnector) {
    super();
  }
}

/** The device that each wp_drm_lease_connector_v1 came from, and what it stands for. */
const origins = new WeakMap<Resource, { device: DrmLeaseDevice; offer: Offer }>();

/** wp_drm_lease_device_v1: lets a client, such as a VR runtime, drive connectors of one DRM device by itself. */
export class DrmLeaseDevice extends Global<WpDrmLeaseDeviceV1> {
  readonly #lessor: Lessor;
  #connectors: readonly LeasableConnector[] = [];
  // Both by the connector's id.
  readonly #offers = new Map<number, Offer>();
  readonly #leases = new Map<number, Destroyable>();

  constructor(display: Display, lessor: Lessor) {
    super(display, WpDrmLeaseDeviceV1, { version: 1, privileged: true });
    this.#lessor = lessor;
    this.onDestroy(() => this.setConnectors([]));
  }

  /** Says which connectors there are to lease. The lease of one that is left out ends. */
  setConnectors(connectors: readonly LeasableConnector[]): void {
    this.#connectors = connectors;
    for (const [id, lease] of this.#leases) if (!this.#has(id)) lease.destroy();
    this.#updateOffers();
  }

  protected override bind(resource: Resource<WpDrmLeaseDeviceV1>): void {
    resource.handle({
      createLeaseRequest: (request) => this.#serveRequest(request),
      release: () => resource.send("released"),
    });
    using file = this.#lessor.openDevice();
    resource.send("drmFd", file.number);
    for (const offer of this.#offers.values()) this.#announce(resource, offer);
    resource.send("done");
  }

  #has(id: number): boolean {
    return this.#connectors.some((connector) => connector.id === id);
  }

  #updateOffers(): void {
    const withdrawn = [...this.#offers].filter(([id]) => !this.#has(id) || this.#leases.has(id));
    const added = this.#connectors.filter(({ id }) => !this.#offers.has(id) && !this.#leases.has(id));
    for (const [id, offer] of withdrawn) {
      this.#offers.delete(id);
      offer.destroy();
    }
    for (const offer of added.map((connector) => new Offer(connector))) {
      this.#offers.set(offer.connector.id, offer);
      for (const resource of this.resources) if (!resource.destroyed) this.#announce(resource, offer);
    }
    if (withdrawn.length + added.length > 0) this.sendToAll("done");
  }

  #announce(device: Resource<WpDrmLeaseDeviceV1>, offer: Offer): void {
    const resource = device.send("connector");
    if (resource.destroyed) return;
    origins.set(resource, { device: this, offer });
    resource.send("name", offer.connector.name);
    resource.send("description", offer.connector.description);
    resource.send("connectorId", offer.connector.id);
    resource.send("done");
    resource.onDestroy(offer.onDestroy(() => resource.send("withdrawn")));
  }

  #serveRequest(request: Resource<WpDrmLeaseRequestV1>): void {
    const offers: Offer[] = [];
    request.handle({
      requestConnector: (connector: Resource<WpDrmLeaseConnectorV1>) => {
        const origin = origins.get(connector);
        if (origin?.device !== this) throw request.error("wrongDevice", `${connector} is another device's`);
        if (offers.includes(origin.offer)) throw request.error("duplicateConnector", `${connector} is requested twice`);
        offers.push(origin.offer);
      },
      submit: (lease) => {
        if (offers.length === 0) throw request.error("emptyLease", "no connector is requested");
        this.#serveLease(lease, offers);
      },
    });
  }

  #serveLease(resource: Resource<WpDrmLeaseV1>, offers: readonly Offer[]): void {
    const connectors = offers.map(({ connector }) => connector);
    const granted = offers.some(({ destroyed }) => destroyed) ? null : this.#lessor.grant(connectors);
    if (!granted) {
      resource.send("finished");
      return;
    }
    using file = granted.file;
    const lease = new Destroyable();
    for (const { id } of connectors) this.#leases.set(id, lease);
    lease.onDestroy(() => {
      granted.revoke();
      if (!resource.destroyed) resource.send("finished");
      for (const { id } of connectors) this.#leases.delete(id);
      this.#updateOffers();
    });
    resource.send("leaseFd", file.number);
    lease.destroyWith(resource);
    this.#updateOffers();
  }
}
