import { WltkError } from "../../base/errors";
import { Destroyable } from "../../base/lifetime";
import { type Bus, DBusError, Variant } from "../../dbus/index";
import {
  newHandleToken,
  type Options,
  portalObject,
  type Request,
  type Response,
  sendRequest,
} from "../../dbus/portal";
import type { ConsentOptions } from "../route";
import { type Grant, readToken, TokenFile, tokenPath } from "./tokens";

/** With consent stored, a desktop answers sooner than this. */
const DIALOG_MILLISECONDS = 1500;
const PERSIST_UNTIL_REVOKED = 2;
const OLD_OR_ABSENT = /\.(InvalidArgs|UnknownInterface|UnknownMethod|UnknownProperty)$/;

export interface PortalOptions extends ConsentOptions {
  /** Such as `gnome`, as in the name of its package xdg-desktop-portal-gnome. */
  readonly desktop: string;
  /** How long an answer that needs no dialog may take, in milliseconds. */
  readonly timeout: number;
}

/** How to start a session of the RemoteDesktop or the ScreenCast portal. */
export interface SessionPlan<Results> {
  readonly portal: string;
  readonly grant: Grant;
  /** Completes "allow wltk to ...". */
  readonly purpose: string;
  /** The method that says what is wanted, and its options. */
  readonly select: readonly [member: string, options: Options];
  /** Runs just before the session starts. */
  prepare?(session: PortalSession): Promise<void>;
  /** What the user should have chosen in the dialog, if they granted too little. */
  shortfall(results: Results): string | undefined;
}

/** A session at the portal. It is destroyed when the desktop ends it, as when the user stops sharing. */
export class PortalSession extends Destroyable {
  constructor(
    readonly bus: Bus,
    readonly path: string,
  ) {
    super();
    this.onDestroy(() => void bus.call(portalObject("Session", path), "Close").catch(() => {}));
  }

  /** Calls a method of a portal that takes the session as its first argument. */
  call<Reply extends unknown[]>(portal: string, member: string, signature: string, ...args: unknown[]): Promise<Reply> {
    return this.bus.call<Reply>(portalObject(portal), member, `o${signature}`, [this.path, ...args]);
  }

  /** Hears a portal's signals about this session, for as long as it lasts. */
  async subscribe<Args extends unknown[]>(portal: string, member: string, listener: (...args: Args) => void) {
    const { destination: sender, ...source } = portalObject(portal);
    const hear = ([path, ...args]: [string, ...Args]): unknown => path === this.path && listener(...args);
    this.onDestroy(await this.bus.subscribe({ sender, ...source, member }, hear));
  }
}

/** The desktop's portals, and the user's consent to them. */
export class Portals {
  constructor(
    readonly bus: Bus,
    readonly options: PortalOptions,
  ) {}

  /** A portal's properties, or null if the desktop lacks that portal. */
  async describe<Properties>(portal: string): Promise<(Properties & { version: number }) | null> {
    try {
      return await this.bus.getProperties(portalObject(portal), { timeout: this.options.timeout });
    } catch (error) {
      if (!(error instanceof DBusError)) throw error;
      if (OLD_OR_ABSENT.test(error.errorName) || error.errorName.endsWith(".ServiceUnknown")) return null;
      throw error;
    }
  }

  /** As `describe`, but says how to get a portal that is absent or older than `version`. */
  async require<Properties>(portal: string, version: number, purpose: string): Promise<Properties> {
    const properties = await this.describe<Properties>(portal);
    if (properties && properties.version >= version) return properties;
    const backend = `xdg-desktop-portal-${this.options.desktop}`;
    const problem = properties
      ? `the ${portal} portal is of version ${properties.version}, and ${version} is needed; update the desktop`
      : `there is no ${portal} portal; install xdg-desktop-portal and ${backend}, and log in again`;
    throw new WltkError("unsupported", `cannot ${purpose}: ${problem}`);
  }

  /** Sends a request that may bring up a dialog, and says so if it takes as long as that. */
  async ask<Results>(request: Request, purpose: string): Promise<Response<Results>> {
    const { consentTimeout, onDialog } = this.options;
    const notice = `waiting for the desktop: if it shows a dialog, allow wltk to ${purpose}`;
    const timer = setTimeout(() => onDialog(notice), Math.min(DIALOG_MILLISECONDS, consentTimeout / 2));
    try {
      return await sendRequest(this.bus, request, consentTimeout, `your consent to ${purpose}`);
    } finally {
      clearTimeout(timer);
    }
  }

  /** For `wltk doctor`. Only the portal knows whether a token still holds, and asking it may bring up a dialog. */
  consentTo(grant: Grant): string {
    return readToken(tokenPath(this.options.desktop, grant)) ? "consent is stored" : "it will ask for consent once";
  }

  /** Starts a session with the stored consent. If there is none, or it was revoked, the desktop asks the user. */
  async start<Results>(plan: SessionPlan<Results>): Promise<[PortalSession, Results]> {
    const { portal, purpose, select } = plan;
    using stored = await TokenFile.lock(tokenPath(this.options.desktop, plan.grant), this.options.consentTimeout);
    const session = await this.#createSession(portal, purpose);
    try {
      const { token } = stored;
      const options: Options = { ...select[1], persist_mode: new Variant("u", PERSIST_UNTIL_REVOKED) };
      if (token) options.restore_token = new Variant("s", token);
      await this.#request({ portal, member: select[0], signature: "o", args: [session.path], options }, purpose);
      await plan.prepare?.(session);
      const start = { portal, member: "Start", signature: "os", args: [session.path, ""] };
      stored.token = undefined;
      const { status, results } = await this.ask<Results & { restore_token?: string }>(start, purpose);
      if (status === "failed") throw this.failure(portal, purpose);
      const shortfall = status === "done" ? plan.shortfall(results) : "allow it";
      if (shortfall) throw new WltkError("refused", `wltk was not allowed to ${purpose}; try again, and ${shortfall}`);
      stored.token = results.restore_token;
      return [session, results];
    } catch (error) {
      session.destroy();
      throw error;
    }
  }

  /** A portal gives no reason for a failure. */
  failure(portal: string, purpose: string, guess = ""): WltkError {
    const log = `the log of xdg-desktop-portal-${this.options.desktop} may say why`;
    return new WltkError("portal", `cannot ${purpose}: the ${portal} portal failed${guess}; ${log}`);
  }

  async #createSession(portal: string, purpose: string): Promise<PortalSession> {
    const options = { session_handle_token: new Variant("s", newHandleToken()) };
    const created = await this.#request<{ session_handle: string }>(
      { portal, member: "CreateSession", options },
      purpose,
    );
    const session = new PortalSession(this.bus, created.session_handle).destroyWith(this.bus);
    const closed = { sender: portalObject(portal).destination, path: session.path, member: "Closed" };
    session.onDestroy(await this.bus.subscribe(closed, () => session.destroy()));
    return session;
  }

  async #request<Results>(request: Request, purpose: string): Promise<Results> {
    const awaited = `the ${request.portal} portal to answer`;
    const { status, results } = await sendRequest<Results>(this.bus, request, this.options.timeout, awaited);
    if (status !== "done") throw this.failure(request.portal, purpose);
    return results;
  }
}
