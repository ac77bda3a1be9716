// The compositor of an Arena. It answers each message with what it holds.

import { Compositor } from "../../src/lib/host/index";
import { measureUsage } from "./usage";

const { display } = new Compositor({ outputs: [{ width: 640, height: 480 }], refresh: 0 });
const faults = [];

display.on("fault", (error) => faults.push(error.stack));
display.listen({ socket: process.argv[2] });
process.on("message", async () => process.send({ ...(await measureUsage()), clients: display.clients.size, faults }));
process.on("disconnect", () => process.exit());
