import { currentRun } from '../../api/current-run';
import type { Call } from '../../engine/call';
import { failureOf, shareFailure } from '../../engine/failures';
import { amend, type Job, type Request } from '../../engine/job';
import { NOT_REUSABLE } from '../../engine/moments';
import { currentScope, promiseOf } from '../../engine/run';
import { leavingTreeOf } from '../../reads/leaving';
import type { MemberName } from '../../state/member';
import { isCancellation, misuse, NotFoundError } from '../../support/errors';
import { keyOf, type Key } from '../../support/keys';
import { keepShapeOf, nothing } from '../../support/shapes';
import { entryOf, isFunction, isObject, show, type AnyFunction } from '../../support/values';
import { Answers, matchAnswers } from './answers';
import { furtherKeyOf, furtherOf, withSignalOf } from './further-arguments';
import { Gathering } from './gathering';
import { whenReady } from './when-ready';

export interface BatchRules {
  many: AnyFunction | MemberName;
  keyOf?(item: never): unknown;
  always?: boolean;
  missing?(key: never): unknown;
}

/** What a batch needs of the lane that fills it. */
export interface BatchHome {
  /** The batch takes no more new keys. */
  stopFilling(): void;
  /** These keys can no longer join it. */
  release(keys: Key[]): void;
  /** Finds another batch for a job. */
  enter(job: Job): void;
}

/** The calls that become one `many`. Each job's `key` is that of its item. */
export class Batch extends Gathering {
  readonly keys: Key[] = [];
  /** From its sending until its first run: whether what was sent for a job is no longer what that job asked for. */
  private hasChanged: ((job: Job) => boolean) | undefined = undefined;

  constructor(
    private readonly rules: BatchRules,
    private readonly home: BatchHome,
  ) {
    super();
  }

  /** Sends the batch in a microtask; until then a key that it has can still be asked for again. */
  readonly send = (): void => {
    this.home.stopFilling();
    this.start();
  };

  /** Sends it in a microtask too, but takes new keys until then, so that calls which are flushed together stay together. */
  readonly sendSoon = (): void => this.start();

  /** The oldest call, because one that asks again after `send` may leave before its turn comes. */
  protected override chooseLeader(): Job {
    return this.jobs.first!;
  }

  protected override requestOf(leader: Job): Request {
    const { request, call } = leader;
    this.close();
    // Read from the jobs now: callers may have left, and their arguments may have changed while they waited.
    const wanted = new Map<Key, unknown>();
    const furtherKey = furtherKeyOf(request.args);
    const tree = leavingTreeOf(leader);
    let first: Request | undefined;
    this.sendAway((job) => {
      const { args } = job.request;
      if (!Object.is(furtherKeyOf(args), furtherKey) || leavingTreeOf(job) !== tree) return true;
      if (isObject(args[0])) job.key = keyOf(args[0], call.label);
      if (!wanted.has(job.key)) wanted.set(job.key, args[0]);
      first ??= job.request;
      return false;
    }, this.home.enter);
    let isFurtherSame: boolean | undefined;
    const hasChanged = ({ key }: Job): boolean =>
      !(isFurtherSame ??= Object.is(furtherKeyOf(request.args), furtherKey)) ||
      (isObject(wanted.get(key)) && keyOf(wanted.get(key), call.label) !== key);
    if (furtherKey !== undefined || [...wanted.values()].some(isObject)) this.hasChanged = hasChanged;
    const { many, keyOf: keyOfItem, always } = this.rules;
    if (wanted.size === 1 && !always) return first!;
    const further = furtherOf(request.args);

    function body(asked: unknown[]): Promise<Answers> {
      const [run, tracker] = [currentScope()!.run!, currentRun()];
      const fn: unknown = isFunction(many) ? many : (call.instance as Record<MemberName, unknown> | undefined)?.[many];
      if (!isFunction(fn)) misuse(`@batch on ${call.label}`, `many names ${show(many)}, which is not a method`);
      // A copy, which `many` may sort or empty without harm to the next attempt.
      const given = [...asked];
      const result = fn.call(call.instance, given, tracker, ...withSignalOf(further, () => tracker.signal));
      return promiseOf(run, result).then((items) =>
        matchAnswers(items, wanted, given, keyOfItem?.bind(call.instance), call.label),
      );
    }
    return amend(request, { body, args: [[...wanted.values()], ...withSignalOf(further, () => undefined)] });
  }

  override noteSource(source: Call): void {
    // Each caller's item comes from its own key, unless the batch gets the outcome of another batch.
    if (source !== this.leader?.call) return this.noteAge(NOT_REUSABLE);
    for (let job = this.jobs.first; job; job = job.next) job.noteSource(job.call);
  }

  override noteStart(runner: Call): void {
    const { hasChanged } = this;
    this.hasChanged = undefined;
    // A policy beneath may have made the batch wait, and what it was sent with may have changed meanwhile.
    if (hasChanged) this.sendAway(hasChanged, this.home.enter);
    super.noteStart(runner);
  }

  override receive(ok: boolean, outcome: unknown): void {
    if (outcome instanceof Answers && [...outcome.values()].some((item) => item instanceof Error)) this.shareErrors(outcome);
    super.receive(ok, outcome);
  }

  /** An `Error` among the items is one failure, for the callers of all keys that have it. */
  private shareErrors(answers: Answers): void {
    const byError = new Map<Error, Job[]>();
    for (let job = this.jobs.first; job; job = job.next) {
      const item = answers.get(job.key);
      if (item instanceof Error && !isCancellation(item) && !job.settled) entryOf(byError, item, () => []).push(job);
    }
    for (const [error, [first, ...others]] of byError) {
      const failure = failureOf(first.call, error);
      for (const { call } of others) shareFailure(call, failure);
    }
  }

  protected override answer(job: Job, ok: boolean, outcome: unknown): void {
    if (job.settled || !(outcome instanceof Answers)) return super.answer(job, ok, outcome);
    const item = outcome.get(job.key);
    if (item !== undefined) return super.answer(job, !(item instanceof Error), item);
    const [key] = job.request.args;
    const { missing } = this.rules;
    const stray = outcome.strays.get(String(job.key));
    if (stray !== undefined || !missing) {
      const mismatch = stray === undefined ? '' : `, a ${typeof key}; there is one for ${show(stray)}, a ${typeof stray}`;
      return job.fail(new NotFoundError(`${job.call.label}: no item for the key ${show(key)}${mismatch}`, key));
    }
    whenReady(
      job,
      () => missing.call(job.call.instance, key as never),
      (value) => job.settle(true, value),
    );
  }

  protected override close(): void {
    this.home.stopFilling();
    this.home.release(this.keys.splice(0));
  }
}

keepShapeOf(new Batch(nothing, nothing));
keepShapeOf(new Answers());
