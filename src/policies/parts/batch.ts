import { misuse, NotFoundError } from '../../support/errors';
import { keyOf, type Key } from '../../support/keys';
import { isFunction, isObject, show, type AnyFunction } from '../../support/values';
import { context } from '../../tracking/act';
import type { Call } from '../../tracking/call';
import { amend, type Job, type Request } from '../../tracking/job';
import type { MemberName } from '../../tracking/member';
import { currentRun } from '../../tracking/run-tracker';
import { Answers, matchAnswers } from './answers';
import { Gathering } from './gathering';
import { whenReady } from './when-ready';

export interface BatchRules {
  many: AnyFunction | MemberName;
  keyOf?(item: never): unknown;
  always?: boolean;
  missing?(key: never): unknown;
}

/** The calls that become one `many`. Each job's `key` is that of its item. */
export class Batch extends Gathering {
  readonly keys: Key[] = [];

  /** `stopFilling` is called when it takes no more new keys, and `releaseKey` when a key can no longer join it. */
  constructor(
    private readonly rules: BatchRules,
    private readonly stopFilling: () => void,
    private readonly releaseKey: (key: Key) => void,
  ) {
    super(() => this.shut());
  }

  /** Sends the batch in a microtask; until then a key that it has can still be asked for again. */
  send(): void {
    this.stopFilling();
    this.start();
  }

  /** The oldest call, because one that asks again after `send` may leave before its turn comes. */
  protected override chooseLeader(): Job {
    return this.jobs.first!;
  }

  protected override requestOf({ request, call }: Job): Request {
    this.shut();
    // Read from the jobs, so that a key whose callers have all left is not sent.
    const wanted = new Map<Key, unknown>();
    for (const job of this.jobs.toArray()) {
      const [given] = job.request.args;
      try {
        // Taken again, because an object may have changed while its call waited.
        if (isObject(given)) job.key = keyOf(given, call.label);
        if (!job.settled) wanted.set(job.key, given);
      } catch (error) {
        job.fail(error);
      }
    }
    const { many, keyOf: keyOfItem, always } = this.rules;
    if (wanted.size === 1 && !always) return request;

    function body(asked: unknown[]): Promise<Answers> {
      const run = context.run!;
      const fn: unknown = isFunction(many) ? many : (call.instance as Record<MemberName, unknown> | undefined)?.[many];
      if (!isFunction(fn)) misuse(`@batch on ${call.label}`, `many names ${show(many)}, which is not a method`);
      // A copy, which `many` may sort or empty without harm to the next attempt.
      const result = fn.call(call.instance, [...asked], currentRun());
      return new Promise((resolve, reject) =>
        run.follow(result, { finish: (ok, outcome) => (ok ? resolve : reject)(outcome) }),
      ).then((items) => matchAnswers(items, [...wanted.keys()], keyOfItem, call.label));
    }
    return amend(request, { body, args: [[...wanted.values()]] });
  }

  /** Each caller's item comes from its own key. */
  protected override tell(job: Job, source: Call | undefined, runner: Call | undefined): void {
    job.hear(source && job.call, runner);
  }

  protected override answer(job: Job, ok: boolean, outcome: unknown): void {
    if (job.settled || !(outcome instanceof Answers)) return job.settle(ok, outcome);
    const item = outcome.get(job.key);
    if (item !== undefined) return job.settle(!(item instanceof Error), item);
    const [key] = job.request.args;
    const { missing } = this.rules;
    if (!missing) return job.fail(new NotFoundError(`${job.call.label}: no item for the key ${show(key)}`, key));
    try {
      whenReady(job, missing.call(job.call.instance, key as never), (value) => job.settle(true, value));
    } catch (error) {
      job.fail(error);
    }
  }

  private shut(): void {
    this.stopFilling();
    this.keys.splice(0).forEach(this.releaseKey);
  }
}
