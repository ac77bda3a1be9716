// Has its parent count the lines and words of a file, which it hands over as a descriptor.

import { open } from "node:fs/promises";
import { connect } from "wltk/client";
import { ExampleCounter } from "./jobs";

using connection = await connect();
const counter = connection.registry.bind(ExampleCounter);

for (const unit of ["lines", "words"] as const) {
  await using file = await open(process.argv[2] ?? import.meta.path);
  const [count] = await counter.count(file.fd, ExampleCounter.Unit[unit]).next("done");
  console.log(`${count} ${unit}`);
}
