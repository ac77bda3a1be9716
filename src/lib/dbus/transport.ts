import { WltkError } from "../base/errors";
import { Destroyable } from "../base/lifetime";
import { duplicate, pollReadable } from "../ffi/fd";
import { cString, readString } from "../ffi/libc";
import type { Pointer } from "../ffi/library";
import { FdWatch, Ready } from "../ffi/watcher";
import { libdbus } from "./libdbus";

/** libdbus reads 2 kB at a time. This many reads leave the event loop its turn. */
const READS_PER_TURN = 64;

const serial = new Uint32Array(1);

/** A connection of libdbus, served by the event loop. It is destroyed when the other end hangs up. */
export class Transport extends Destroyable {
  readonly #connection: Pointer;
  readonly #watch: FdWatch;
  readonly #receive: (message: Pointer) => void;

  /** @param receive Has each message on loan. */
  constructor(address: string, receive: (message: Pointer) => void) {
    super();
    this.#receive = receive;
    this.#connection = open(address);
    this.onDestroy(() => {
      libdbus.dbus_connection_close(this.#connection);
      libdbus.dbus_connection_unref(this.#connection);
    });
    try {
      const socket = new Int32Array(1);
      libdbus.dbus_connection_get_socket(this.#connection, socket);
      // libdbus closes its own descriptor as soon as it sees the end, which must not happen under a watch.
      const fd = duplicate(socket[0] as number);
      this.onDestroy(() => fd.close());
      this.#watch = new FdWatch(fd.number, () => this.#serve(), { interest: Ready.read | Ready.write });
      this.#watch.destroyWith(this);
    } catch (error) {
      this.destroy();
      throw error;
    }
  }

  /** Lets `fill` add to a new message, sends it, and frees it. Returns its serial. */
  send(message: Pointer | null, fill?: (message: Pointer) => void): number {
    if (!message) throw new WltkError("dbus", "no memory is left for a D-Bus message");
    try {
      this.assertAlive();
      fill?.(message);
      if (!libdbus.dbus_connection_send(this.#connection, message, serial))
        throw new WltkError("dbus", "cannot send a D-Bus message; the connection may not carry file descriptors");
      this.#updateInterest();
      return serial[0] as number;
    } finally {
      libdbus.dbus_message_unref(message);
    }
  }

  #serve(): void {
    // While it authenticates, libdbus reads in one step and answers in the next.
    if (!this.#authenticated) libdbus.dbus_connection_read_write(this.#connection, 0);
    for (let reads = 0; reads < READS_PER_TURN; reads++) {
      libdbus.dbus_connection_read_write(this.#connection, 0);
      this.#deliver();
      if (!this.destroyed && !libdbus.dbus_connection_get_is_connected(this.#connection)) this.destroy();
      if (this.destroyed) return;
      if (!this.#authenticated || !pollReadable(this.#watch.fd, 0)) break;
    }
    this.#updateInterest();
  }

  #deliver(): void {
    while (!this.destroyed) {
      const message = libdbus.dbus_connection_pop_message(this.#connection);
      if (!message) return;
      try {
        this.#receive(message);
      } finally {
        libdbus.dbus_message_unref(message);
      }
    }
  }

  get #authenticated(): boolean {
    return libdbus.dbus_connection_get_is_authenticated(this.#connection) !== 0;
  }

  #updateInterest(): void {
    const writing = libdbus.dbus_connection_has_messages_to_send(this.#connection) && this.#authenticated;
    this.#watch.interest = Ready.read | (writing ? Ready.write : 0);
  }
}

function open(address: string): Pointer {
  // A DBusError: the name, the message and two words of flags.
  const error = new BigUint64Array(4);
  const connection = libdbus.dbus_connection_open_private(cString(address), error);
  if (connection) return connection;
  const cause = readString(Number(error[1]) as Pointer);
  libdbus.dbus_error_free(error);
  throw new WltkError("dbus", `cannot connect to the D-Bus at ${address}: ${cause}`);
}
