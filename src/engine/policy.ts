import type { Key } from '../support/keys';
import type { Job } from './job';

/** What `invalidate` drops: the entry with this key, and those whose arguments start with the list whose key is `start`. */
export interface Forgetting {
  readonly key: Key;
  readonly start: Key;
}

/** The state of one policy for one instance, group or key. */
export interface Lane {
  /** A call arrives. The lane passes it on, holds it or settles it; a throw fails it. */
  enter(job: Job): void;
  /** For a lane that remembers results: drops some, or all of them. */
  forget?(only?: Forgetting): void;
}

/** The interface that every policy implements. */
export interface Policy<Options> {
  /** Makes a lane. Each key gets its own, which is freed when its last call has ended. */
  open(options: Options): Lane;
  /** One lane sees all keys instead, and the key defaults to the call's arguments. */
  comparesCalls?: boolean;
  /** For how many ms a key's lane is still needed after its last call. */
  keepFor?(options: Options): number;
}
