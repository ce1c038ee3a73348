import type { Job } from '../../engine/job';

/** A job's place in call order, for policies that choose between calls. A cache's refresh counts as older than any call. */
export function orderOf({ call }: Job): number {
  return call.origin === 'refresh' ? 0 : call.id;
}
