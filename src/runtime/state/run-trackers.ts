/// <reference types="reflect-metadata" preserve="true" />
import type { MemberName } from './member';
import type { TargetState } from './target';
import { viewOf, type RunState } from './view';

/**
 * The metadata key of a read-only map from the name of each decorated member to its `stateOf` view.
 *
 * Watch out: there is no map until the toolkit has met the instance, as at its first call.
 *
 * @example
 * const states: ReadonlyMap<string, RunState> | undefined = Reflect.getOwnMetadata(RUN_TRACKERS, vm);
 */
export const RUN_TRACKERS = Symbol('underway');

/** That map. It costs next to nothing until it is read. */
export class RunTrackers {
  readonly #state: TargetState;

  constructor(state: TargetState) {
    this.#state = state;
  }

  get size(): number {
    return RunTrackers.toMap(this).size;
  }

  static toMap(trackers: RunTrackers): Map<MemberName, RunState> {
    const state = trackers.#state;
    // An override comes first, and takes the name.
    return new Map([...state.members].reverse().map((member) => [member.name, viewOf(state.ledgerOf(member))]));
  }
}

for (const name of ['get', 'has', 'keys', 'values', 'entries', 'forEach', Symbol.iterator] as const) {
  Object.defineProperty(RunTrackers.prototype, name, {
    value(this: RunTrackers, ...args: unknown[]): unknown {
      return Reflect.apply(Map.prototype[name], RunTrackers.toMap(this), args);
    },
  });
}
