import { dial } from "./dial.ts";

addEventListener("message", (event) => postMessage(dial((event as MessageEvent<string>).data)), { once: true });
