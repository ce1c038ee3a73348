import { currentScope } from '../../../runtime/engine/run';
import { actApart } from '../../../runtime/reactive/act';
import { INPUT_CHANGED } from '../../../runtime/reads/read';
import { cancellation, DISPOSED, RESET, targetWide } from '../../../runtime/support/causes';
import { isCancellation } from '../../../runtime/support/errors';
import { noop } from '../../../runtime/support/values';
import type { ResourceLoads } from './resource-loads';
import { hasResult, type ResourceRecord } from './resource-record';

/** A resource's `ensure`. Nobody has to catch its cancellation. */
export function ensure<I, T>(loads: ResourceLoads<I, T>): Promise<T> {
  const { waits } = loads.read;
  const value: Promise<T> = valueOf(loads, () => !!waits.mustFinishWaiter(promise));
  const promise: Promise<T> = value.catch((error) => {
    if (isCancellation(error)) promise.catch(noop);
    throw error;
  });
  return waits.add(promise, currentScope()?.run, value);
}

async function valueOf<I, T>(loads: ResourceLoads<I, T>, mustFinish: () => boolean): Promise<T> {
  const { key, error } = actApart(() => loads.takeInput());
  if (key === undefined) throw error ?? new TypeError('resource: ensure needs an input, but the source gives none');
  actApart(() => {
    loads.checkEntry();
    loads.dispatch({ type: 'observe', isStale: loads.isStale() || !!loads.record.failure });
  });
  const isOwed = ({ state, trigger, key: asked }: ResourceRecord<T>): boolean =>
    Object.is(asked, key) &&
    (state === 'owed' || state === 'outdated' || (state === 'loading' && !(trigger === 'poll' && hasResult(loads.record))));
  let load: Promise<unknown> | undefined;
  let hasEnded: unknown;
  loads.ensuring++;
  // Until a load has ended that was good enough when this call came, however often the resource is invalidated meanwhile.
  while (!hasEnded && isOwed(loads.record)) {
    if (loads.record.state !== 'loading') loads.start('asked');
    load = loads.loader.current?.promise;
    hasEnded = await load?.then(
      () => true,
      (error) => !isCancellation(error),
    );
  }
  loads.ensuring--;

  const { state, result, failure, key: current } = loads.record;
  if (!Object.is(current, key)) throw cancellation('Resource.ensure', INPUT_CHANGED);
  if (failure && (hasEnded || state === 'settled')) throw failure.error;
  if (state !== 'halted' && hasResult(loads.record)) return actApart(() => loads.read.show(key, result!.value));
  // The load was cancelled, and its error says why. Or it has outlived a reset, for the sake of a body that must finish.
  const value = await (load && !hasEnded ? (loads.read.waits.newest?.promise ?? load) : load);
  if (load && mustFinish()) return value as T;
  throw cancellation('Resource.ensure', targetWide(state === 'closed' ? DISPOSED : RESET));
}
