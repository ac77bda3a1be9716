// wltk/server: the compositor's side of the wire. It validates each request and reports it, and decides nothing.

export * from "./dmabuf/index";
export * from "./index";
export * from "./optional";
export * from "./output/public";
export * from "./plasma/index";
export * from "./shell/extensions";
