/** Passes on the first argument of a constructor, or says what it should have been. JavaScript has no compiler to. */
export function checkArgument<T>(maker: { name: string }, value: T, kind: abstract new (...args: never) => T): T {
  if (value instanceof kind) return value;
  const given = typeof value === "object" && value ? `a ${value.constructor?.name ?? "plain object"}` : String(value);
  throw new TypeError(`new ${maker.name}() takes a ${kind.name} as its first argument, not ${given}`);
}
