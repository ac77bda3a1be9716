// The keys of what the shells' classes share with each other, and not with a compositor.

export const configures = Symbol("configures");
export const popups = Symbol("popups");
export const adopt = Symbol("adopt");
export const setParent = Symbol("setParent");
