import type { AnyFunction } from '../support/values';

/** Runs `change(a, b)` as one action. `name` is for a framework's developer tools. */
export type Act = <A, B, R>(change: (a: A, b: B) => R, a?: A, b?: B, name?: string) => R;

/** What a reactive framework gives the toolkit, besides its readers. The toolkit also works with none, or several. */
export interface Framework {
  /** Makes a function run untracked, with reactions held until it returns. */
  action(act: Act): Act;
  /** Runs a function with reactions held until it returns, and still tracked. */
  batch?<T>(fn: () => T): T;
  isObservable?(value: unknown): boolean;
  /** Whether the framework has been told to manage the target's field, and has yet to. */
  willManage?(target: object, name: PropertyKey): boolean;
  /** Refuses a field that the framework's own decorator would hide. Returns what to give the decorators above, for no descriptor. */
  protectField?(home: object, name: PropertyKey, label: string): object | undefined;
  /** A field is about to get an accessor of the target's own. */
  noteAccessor?(): void;
  /** If the framework manages the target's field, passes each value that is assigned to the field through `replace`. */
  interceptAssignments?(target: object, name: PropertyKey, replace: (value: unknown) => unknown): void;
  /** Calls back before each change of an object or collection that the framework manages. Returns the function that stops listening. */
  beforeChange?(value: object, callback: (name?: unknown) => void): (() => void) | undefined;
  /** Starts the timer between the calls of something that repeats, which the framework must not take for pending work. */
  startIdleTimer?: (ms: number, callback: () => void) => () => void;
  /** Keeps the framework from driving a generator that the toolkit drives through this function. */
  markDriven?(fn: AnyFunction): void;
  /** Keeps the framework from replacing a function that is a target. */
  markTarget?(fn: AnyFunction): void;
}

/** What the frameworks in use have given, together. */
export const framework: Omit<Framework, 'action'> = {};
