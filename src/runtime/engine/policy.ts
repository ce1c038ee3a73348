import type { Traits } from '../state/member';
import type { Lane } from './job';

/** The interface that every policy implements. */
export interface Policy<Options> {
  /** Makes a lane. Each key gets its own, which is freed when its last call has ended. */
  open(options: Options): Lane;
  traits?(options: Options): Traits;
  /** Makes the lane that has one of `open` for each key. By default a key's lane is dropped as soon as it is idle. */
  openPerKey?(open: () => Lane, options: Options): Lane;
}
