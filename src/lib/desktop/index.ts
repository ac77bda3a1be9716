// Acting on a desktop, whichever it is. A driver (see ../drivers) gives the primitives of parts.ts. The rest of this
// folder is written once on top of them: actions, selectors, waits, stillness and pictures.
//
// This entry has the types alone. Import each function from its own file, so that a command loads only what it uses.

export type * from "./driver";
export type * from "./parts";
