import { hasMethod } from '../../support/values';
import { actApart } from '../../reactive/act';
import type { Job } from '../../engine/job';

/**
 * Asks a user's callback, and passes its result to `use`: at once, or when it is a promise, once that is fulfilled.
 * If either fails, so does the job. If the job is settled by then, `use` is left out.
 */
export function whenReady(job: Job, ask: () => unknown, use: (value: unknown) => void): void {
  try {
    const result = ask();
    if (hasMethod(result, 'then')) {
      Promise.resolve(result).then(
        (value) => actApart(() => whenReady(job, () => value, use)),
        (error) => actApart(() => job.fail(error)),
      );
    } else if (!job.settled) use(result);
  } catch (error) {
    job.fail(error);
  }
}
