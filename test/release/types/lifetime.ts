/** What every released class that extends `Destroyable` has. */
export interface Lifetime extends Disposable {
  readonly destroyed: boolean;
  destroy: () => void;
  onDestroy: (hook: () => void) => () => void;
  destroyWith: (parent: Lifetime) => unknown;
}
