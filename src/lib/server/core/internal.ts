// The keys of the members that connect this library's parts to each other. No entry exports them, so those members are
// out of users' reach. Each is described where it is defined.

// core/
export const addResource = Symbol("addResource");
export const admit = Symbol("admit");
export const checkProgress = Symbol("checkProgress");
export const count = Symbol("count");
export const dispatch = Symbol("dispatch");
export const fail = Symbol("fail");
export const flushSoon = Symbol("flushSoon");
export const hold = Symbol("hold");
export const nativeDestroyed = Symbol("nativeDestroyed");
export const outsideDispatch = Symbol("outsideDispatch");
export const pointer = Symbol("pointer");
export const removeResource = Symbol("removeResource");
export const reportViolation = Symbol("reportViolation");
export const resourceAt = Symbol("resourceAt");
export const serve = Symbol("serve");
export const shows = Symbol("shows");
export const versionLimit = Symbol("versionLimit");

// seat/
export const admits = Symbol("admits");
export const adopt = Symbol("adopt");
export const announcePress = Symbol("announcePress");
export const beginDrag = Symbol("beginDrag");
export const changed = Symbol("changed");
export const constraint = Symbol("constraint");
export const dismissFor = Symbol("dismissFor");
export const down = Symbol("down");
export const editing = Symbol("editing");
export const endFrame = Symbol("endFrame");
export const findPress = Symbol("findPress");
export const follow = Symbol("follow");
export const isLent = Symbol("isLent");
export const join = Symbol("join");
export const key = Symbol("key");
export const leave = Symbol("leave");
export const lend = Symbol("lend");
export const move = Symbol("move");
export const moveBy = Symbol("moveBy");
export const moveTo = Symbol("moveTo");
export const notePressSerial = Symbol("notePressSerial");
export const press = Symbol("press");
export const pressSources = Symbol("pressSources");
export const refocus = Symbol("refocus");
export const refresh = Symbol("refresh");
export const release = Symbol("release");
export const requestSelection = Symbol("requestSelection");
export const restart = Symbol("restart");
export const scroll = Symbol("scroll");
export const setCursor = Symbol("setCursor");
export const shortcutInhibitors = Symbol("shortcutInhibitors");
export const targetAt = Symbol("targetAt");
export const unstick = Symbol("unstick");
export const up = Symbol("up");

// shell/
export const attachTo = Symbol("attachTo");

// surface/
export const announceTreeChange = Symbol("announceTreeChange");
export const apply = Symbol("apply");
export const applyCommit = Symbol("applyCommit");
export const applyQueued = Symbol("applyQueued");
export const cache = Symbol("cache");
export const commitTo = Symbol("commitTo");
export const detach = Symbol("detach");
export const enqueue = Symbol("enqueue");
export const followViewport = Symbol("followViewport");
export const latestMapping = Symbol("latestMapping");
export const stack = Symbol("stack");
export const syncMode = Symbol("syncMode");
