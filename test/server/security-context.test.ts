import { expect, test } from "bun:test";
import { createMemoryFile, createPipe } from "../../src/lib/ffi/fd";
import { connectSocket, listenSocket } from "../../src/lib/ffi/socket";
import { tempFolder, until } from "../support/run";
import { staged } from "../support/stage";
import { refusedWith } from "./refusal";

/** A context on a new socket at `path`. Closing `closer` ends it. */
function contextAt(c, path) {
  using socket = listenSocket(path);
  const [reading, closer] = createPipe();
  using _ = reading;
  return { context: c.wp_security_context_manager_v1.createListener(socket.number, reading.number), closer };
}

test(
  "a sandbox's clients are known by it and see no privileged global, until it hangs up",
  staged(async (stage, c) => {
    using folder = tempFolder();
    const path = folder.file("sandbox");
    const { context, closer } = contextAt(c, path);
    context.setSandboxEngine("org.flatpak");
    context.setAppId("org.example.App");
    context.commit();
    await c.sync();
    const names = ({ connection }) => connection.registry.globals.map((global) => global.interface);
    const everything = names(c);
    c.connection.destroy();

    const privileged = new Set();
    stage.display.addGlobalFilter((_, global) => !global.privileged || privileged.add(global.interface.name).size > 0);
    await stage.join();
    const inside = await stage.join({ display: path });
    expect(inside.client.sandbox).toEqual({ engine: "org.flatpak", appId: "org.example.App" });
    expect(names(inside)).toEqual(everything.filter((name) => !privileged.has(name)));
    expect([...privileged]).toContain("wp_security_context_manager_v1");

    closer.close();
    await until(() => {
      try {
        connectSocket(path).close();
        return false;
      } catch {
        return true;
      }
    }, "the socket to close");
    await inside.window();
    expect(stage.windows.all).toHaveLength(1);
  }),
);

const MISTAKES = {
  "wp_security_context_v1.already_set": (context) => ["a", "b"].map((id) => context.setInstanceId(id)),
  "wp_security_context_v1.already_used": (context) => [context.commit(), context.setAppId("late")],
};
for (const [error, misbehave] of Object.entries(MISTAKES)) {
  test(
    error,
    refusedWith(error, (c) => {
      using folder = tempFolder();
      const { context, closer } = contextAt(c, folder.file("sandbox"));
      misbehave(context);
      closer.close();
    }),
  );
}

test(
  "the socket must be one that listens",
  refusedWith("wp_security_context_manager_v1.invalid_listen_fd", (c) => {
    using file = createMemoryFile("no-socket", 0);
    c.wp_security_context_manager_v1.createListener(file.number, file.number);
  }),
);
