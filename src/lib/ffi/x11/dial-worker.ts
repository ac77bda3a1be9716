import { dial } from "./dial";

addEventListener("message", (event) => postMessage(dial((event as MessageEvent<string>).data)), { once: true });
