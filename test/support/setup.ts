import { setDefaultTimeout } from "bun:test";

// Tests wait for conditions, so this only bounds a hang, and must suit a busy machine.
const TIMEOUT = 120_000;

// Bun forgets the default after each file, and bunfig.toml cannot set it, so it is set as each file loads.
Bun.plugin({
  name: "default-timeout",
  setup(build) {
    build.onLoad({ filter: /\.(test|group)\.ts$/ }, async ({ path }) => {
      setDefaultTimeout(TIMEOUT);
      return { contents: await Bun.file(path).text(), loader: "ts" };
    });
  },
});
