import { policyDecorator } from '../decorating/policy-decorator';
import type {
  AnyArguments,
  AnyInstance,
  InstanceOf,
  MemberDecorator,
  PolicyOptions,
  Wrappable,
  Wrapped,
} from '../decorating/types';
import type { Job } from '../engine/job';
import { atOnce, isCancelled, misuse, safely } from '../support/errors';
import { aFunction } from '../support/options';
import { isFunction, isObject, isRecord, show, type AnyFunction } from '../support/values';
import { changeProperty } from '../optimistic/history';
import { takeTurn } from '../optimistic/undoing';

/** Sets properties until the call has failed or been cancelled. */
export type Change = <O extends object>(object: O, patch: NoInfer<Partial<O>>) => void;

export interface OptimisticOptions<T = AnyInstance, A extends unknown[] = AnyArguments> extends PolicyOptions<T, A> {
  /** Makes the changes when the call arrives. A function that it returns is called if the call fails or is cancelled. */
  apply: (this: T, change: Change, ...args: A) => unknown;
}

export interface Optimistic {
  <F extends Wrappable>(fn: F, options: OptimisticOptions<InstanceOf<F>, Parameters<F>>): Wrapped<F>;
  <T = AnyInstance, A extends unknown[] = AnyArguments>(options: OptimisticOptions<T, A>): NoInfer<MemberDecorator<T, A>>;
}

function applyChanges(job: Job, { apply }: OptimisticOptions): void {
  const where = `@optimistic on ${job.call.label}`;
  const endings: ((isKept: boolean) => unknown)[] = [];
  let isApplying = true;

  const change: Change = (object, patch) => {
    if (!isApplying) misuse(where, 'change works only until apply returns');
    if (!isObject(object)) misuse(where, `change needs an object to change, not ${show(object)}`);
    if (!isRecord(patch)) misuse(where, `the patch must be an object, not ${show(patch)}`);
    const values: Record<PropertyKey, unknown> = { ...patch };
    for (const name of Reflect.ownKeys(values)) endings.push(changeProperty(object, name, values[name]));
  };

  function end(isKept: boolean): void {
    for (const ending of endings.reverse()) safely(ending, isKept);
  }

  let undo: unknown;
  try {
    undo = atOnce(where, 'apply', apply.call(job.call.instance, change, ...job.request.args));
    if (isFunction(undo)) endings.push((isKept) => isKept || (undo as AnyFunction).call(job.call.instance));
  } catch (error) {
    end(false);
    throw error;
  } finally {
    isApplying = false;
  }
  if (job.settled) return end(false);
  const endTurn = isFunction(undo) ? takeTurn() : undefined;
  job.onSettle = ({ call }, outcome, ok) => {
    const isKept = ok && !call.isUnsent;
    if (endTurn && !isKept) return endTurn(() => end(false), isCancelled(outcome));
    endTurn?.();
    end(isKept);
  };
  job.proceed();
}

/** Shows the result of a write at once, and takes it back if the write fails, in whatever order overlapping calls end. */
export const optimistic = policyDecorator<OptimisticOptions, Optimistic>({
  name: 'optimistic',
  rules: { apply: aFunction },
  required: ['apply'],
  open: (options) => ({ enter: (job) => applyChanges(job, options) }),
});
