import type { Traits } from '../state/member';
import type { Key } from '../support/keys';
import type { Lane } from './job';

/** The entry with this `key`, and those whose arguments start with the list whose key is `start`. */
export interface Forgetting {
  readonly key: Key;
  readonly start: Key;
}

/** The lane of a policy that compares calls, and so remembers them. */
export interface Memory extends Lane {
  /** Drops some of what it remembers, or all of it. */
  forget(only?: Forgetting): void;
  /** These two if it keeps results. */
  peek?(key: Key): unknown;
  prime?(key: Key, callKeys: Key[], args: unknown[], value: unknown, target: object): void;
}

/** A result that a cache keeps. Each storing makes a new one. */
export interface Cached {
  readonly value: unknown;
  readonly isPrimed: boolean;
}

/** What a resource needs of a cache to follow one of its entries. Both can be observed. */
export interface Followable {
  /** Also one that has expired. */
  entryAt(key: Key): Cached | undefined;
  /** How often any of its entries has been invalidated. */
  invalidations(): number;
}

/** The interface that every policy implements. */
export interface Policy<Options> {
  /** Makes a lane. Each key gets its own, which is freed when its last call has ended. */
  open(options: Options): Lane;
  traits?(options: Options): Traits;
  /** For how many ms a key's lane is still needed after its last call. */
  keepFor?(options: Options): number;
}
