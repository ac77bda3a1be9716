import { type XdgActivationTokenV1, XdgActivationV1 } from "../../../../protocols/xdg-activation-v1";
import type { Client } from "../core/client";
import type { Display } from "../core/display";
import { Global } from "../core/global";
import { checkText } from "../core/limits";
import type { Resource } from "../core/resource";
import { Surface } from "../surface/surface";

/** What a client said as it asked for a token. */
export interface ActivationToken {
  /** Absent, as is `surface`, once that client has gone. */
  readonly client?: Client;
  /** Of the input event that led to it. */
  readonly serial?: number;
  readonly appId?: string;
  readonly surface?: Surface;
}

/** Tokens outlive their objects, so the oldest make way. */
const MAX_TOKENS = 128;

interface ActivationEvents {
  /** A client got a token, which it knows by `name`. */
  issue: [name: string, token: ActivationToken];
  /** A token was used, or is forgotten. */
  retire: [name: string];
  /** It comes once for each valid token. */
  activate: [surface: Surface, token: ActivationToken];
}

/** xdg_activation_v1: lets one client pass focus to another. */
export class XdgActivation extends Global<XdgActivationV1, ActivationEvents> {
  readonly #tokens = new Map<string, ActivationToken>();

  constructor(display: Display) {
    super(display, XdgActivationV1, { version: 1 });
    this.onDestroy(display.on("client", (client) => client.onDestroy(() => this.#forget(client))));
  }

  protected override bind(resource: Resource<XdgActivationV1>): void {
    resource.handle({
      getActivationToken: (request) => this.#gather(request),
      activate: (name, surface) => {
        const token = this.#tokens.get(name);
        this.#retire(name);
        if (token) this.emit("activate", Surface.from(surface), token);
      },
    });
  }

  #retire(name: string): void {
    if (this.#tokens.delete(name)) this.emit("retire", name);
  }

  /** Its tokens stay valid, since a launcher may end before the program that it starts has a window. */
  #forget(client: Client): void {
    for (const [name, { client: owner, serial, appId }] of this.#tokens) {
      if (owner === client) this.#tokens.set(name, { serial, appId });
    }
  }

  #gather(request: Resource<XdgActivationTokenV1>): void {
    let token: ActivationToken | null = { client: request.client };
    const set = (change: Partial<ActivationToken>): ActivationToken => {
      if (!token) throw request.error("alreadyUsed", "it was committed already");
      token = { ...token, ...change };
      return token;
    };
    request.handle({
      setSerial: (serial) => set({ serial }),
      setAppId: (appId) => set({ appId: checkText(request.client, appId) }),
      setSurface: (surface) => set({ surface: Surface.from(surface) }),
      commit: () => {
        const name = crypto.randomUUID();
        const issued = set({});
        this.#tokens.set(name, issued);
        token = null;
        if (this.#tokens.size > MAX_TOKENS) this.#retire(this.#tokens.keys().next().value as string);
        request.send("done", name);
        this.emit("issue", name, issued);
      },
    });
  }
}
