import type { Traits } from '../state/member';
import type { Lane } from './job';

/** The interface that every policy implements. */
export interface Policy<Options> {
  /** Makes a lane. Each key gets its own, which is freed when its last call has ended. */
  open(options: Options): Lane;
  traits?(options: Options): Traits;
  /** For how many ms a key's lane is still needed after its last call. */
  keepFor?(options: Options): number;
}
