// The conventions of xdg-desktop-portal: a method that may show a dialog answers later, with a signal.

import { withTimeout } from "../base/time";
import type { Bus, Remote } from "./bus";
import { Variant } from "./values";

const DESTINATION = "org.freedesktop.portal.Desktop";
const PATH = "/org/freedesktop/portal/desktop";

/** The options of a portal's method. */
export type Options = Record<string, Variant>;

/** How a request ended. `cancelled` is the user's doing; `failed` is all else, such as a stored refusal. */
export interface Response<Results> {
  readonly status: "done" | "cancelled" | "failed";
  readonly results: Results;
}

/** A call of a method whose last argument is its options. */
export interface Request {
  /** The portal's short name, such as `Screenshot`. */
  readonly portal: string;
  readonly member: string;
  /** Of the arguments before the options. */
  readonly signature?: string;
  readonly args?: readonly unknown[];
  readonly options?: Options;
}

/** One of the portals, such as `Screenshot`, or the `Session` or `Request` at `path`. */
export function portalObject(name: string, path: string = PATH): Remote {
  return { destination: DESTINATION, path, interface: `org.freedesktop.portal.${name}` };
}

let lastToken = 0;

/** A name for a request or a session, which the portal makes into a path. */
export function newHandleToken(): string {
  return `wltk${++lastToken}`;
}

/** Resolves with the response. If the time runs out, it withdraws the request and rejects. */
export async function sendRequest<Results>(
  bus: Bus,
  { portal, member, signature = "", args = [], options }: Request,
  timeout: number,
  awaited: string,
): Promise<Response<Results>> {
  // The path is known beforehand, so that the response cannot come before the subscription.
  const token = newHandleToken();
  const request = portalObject("Request", `${PATH}/request/${bus.uniqueName.slice(1).replaceAll(".", "_")}/${token}`);
  const response = Promise.withResolvers<[number, Results]>();
  const rule = { sender: DESTINATION, path: request.path, member: "Response" };
  using cleanUp = new DisposableStack();
  cleanUp.defer(await bus.subscribe<[number, Results]>(rule, response.resolve));
  const all = [...args, { ...options, handle_token: new Variant("s", token) }];
  bus.call(portalObject(portal), member, `${signature}a{sv}`, all, { timeout: Infinity }).catch(response.reject);
  try {
    const [code, results] = await withTimeout(response.promise, timeout, awaited);
    return { status: code === 0 ? "done" : code === 1 ? "cancelled" : "failed", results };
  } catch (error) {
    bus.call(request, "Close").catch(() => {});
    throw error;
  }
}
