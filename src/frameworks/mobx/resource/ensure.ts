import { reaction } from 'mobx';
import { isHandled } from '../../../runtime/engine/failures';
import { currentScope } from '../../../runtime/engine/run';
import { actForCaller } from '../../../runtime/engine/scope';
import { actApart } from '../../../runtime/reactive/act';
import { INPUT_CHANGED } from '../../../runtime/reads/read';
import { cancellation, DISPOSED, RESET, targetWide } from '../../../runtime/support/causes';
import { isCancellation } from '../../../runtime/support/errors';
import { noop } from '../../../runtime/support/values';
import type { ResourceLoads } from './resource-loads';

/**
 * Implements a resource's `ensure`. If nobody awaits the promise, neither a cancellation nor a failure that `handleErrors` has
 * heard of becomes an unhandled rejection.
 */
export function ensure<I, T>(loads: ResourceLoads<I, T>): Promise<T> {
  const { waits } = loads.read;
  const value: Promise<T> = actForCaller(() => {
    // Observe the input during the wait, since the resource may have no other observer. That notices a new input. It also keeps
    // the computed input cached, or a source that makes a new object each time would run again at each read.
    const stop = reaction(
      () => loads.input.get(),
      () => actApart(() => loads.takeInput()),
    );
    return valueOf(loads, () => !!waits.mustFinishWaiter(promise)).finally(stop);
  });
  const promise: Promise<T> = value.catch((error) => {
    if (isCancellation(error) || isHandled(error)) promise.catch(noop);
    throw error;
  });
  waits.ensured.add(promise);
  return waits.add(promise, currentScope()?.run, value);
}

async function valueOf<I, T>(loads: ResourceLoads<I, T>, mustFinish: () => boolean): Promise<T> {
  const { read } = loads;
  const { key, error } = loads.takeInput();
  if (key === undefined) throw error ?? new TypeError('resource: ensure needs an input, but the source gives none');
  loads.checkEntry();
  loads.demand(loads.isStale() || !!loads.failure);

  // If there is a value, do not wait for a reload that `every` started.
  const isLoadDue = (): boolean =>
    read.owed === 'now' || (!!read.loading && !(read.loading.trigger === 'timer' && loads.hasData()));
  let load: Promise<unknown> | undefined;
  let hasEnded: unknown;
  loads.ensuring++;
  // If the load is cancelled because another replaces it, as after an invalidation, wait for that one. The first load to succeed
  // or fail ends the wait, even if the resource has been invalidated again meanwhile.
  while (!hasEnded && Object.is(loads.key, key) && !loads.isClosed && isLoadDue()) {
    if (read.owed) actForCaller(() => loads.load('awaited'));
    load = read.waits.load?.promise;
    hasEnded = await load?.then(
      () => true,
      (error) => !isCancellation(error),
    );
  }
  loads.ensuring--;

  const { result, failure } = loads;
  if (!Object.is(loads.key, key)) throw cancellation('Resource.ensure', INPUT_CHANGED);
  if (failure && (hasEnded || loads.isSettled)) throw failure.error;
  if ((read.owed !== 'onReturn' || loads.isClosed) && loads.hasData()) return actApart(() => read.show(key, result!.value));
  // The resource has no value to give. If its load was cancelled, awaiting that load throws the cause. If a reset or `dispose`
  // has let the load go on for a `@mustFinish` body that waits here, that body gets the result, and anybody else a cancellation.
  const value = await (load && !hasEnded ? (read.waits.newest?.promise ?? load) : load);
  if (load && mustFinish()) return value as T;
  throw cancellation('Resource.ensure', targetWide(loads.isClosed ? DISPOSED : RESET));
}
