import type { AnyFunction } from '../support/values';
import type { Cell } from './cells';

export type Act = <A, B, R>(change: (a: A, b: B) => R, a?: A, b?: B) => R;

/** What a reactive framework lends the toolkit. The toolkit also works with none. */
export interface Reactivity {
  /** Makes a function run untracked, with reactions held until it returns. */
  action(fn: Act): Act;
  /** Runs a function with reactions held until it returns, and still tracked. */
  batch<T>(fn: () => T): T;
  /** Whether one of the framework's observers is running. */
  isTracking(): boolean;
  /** Subscribes the running observer to the cell. */
  observe(cell: Cell): void;
  isObservable(value: unknown): boolean;
  /** Whether the framework has been told to manage the target's field, and has yet to. */
  willManage(target: object, name: PropertyKey): boolean;
  /** If the framework manages the target's field, passes each value assigned to it through `replace`. */
  intercept(target: object, name: PropertyKey, replace: (value: unknown) => unknown): void;
  /** Keeps the framework from driving a generator that the toolkit drives through this function. */
  markDriven(fn: AnyFunction): void;
}

export let reactivity: Reactivity | undefined;

export function setReactivity(framework: Reactivity): void {
  reactivity = framework;
}
