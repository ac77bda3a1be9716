import { setDefaultTimeout } from "bun:test";

// Tests wait for conditions, so this only bounds a hang, and must suit a busy machine.
setDefaultTimeout(120_000);
