import { hasMethod } from '../../support/values';
import { act } from '../../tracking/act';
import type { Job } from '../../tracking/job';

/** Passes what a user's callback returned to `use`: at once, or when it is a promise, once that is fulfilled. A rejection fails the job. */
export function whenReady(job: Job, result: unknown, use: (value: unknown) => void): void {
  if (!hasMethod(result, 'then')) return use(result);
  Promise.resolve(result).then(
    (value) => act(use, value),
    (error) => act(() => job.fail(error)),
  );
}
