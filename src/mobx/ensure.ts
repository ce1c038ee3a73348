import { actApart } from '../reactive/act';
import { cancellation } from '../support/causes';
import { causes, type ResourceLoads } from './resource-loads';
import { hasResult, type ResourceRecord } from './resource-record';

/** How many calls of `ensure` are waiting for each resource. They keep a load going, as observers do. */
const waiting = new WeakMap<object, number>();

export function isEnsured(loads: object): boolean {
  return !!waiting.get(loads);
}

/** A resource's `ensure`. `onCancelled` is called before it rejects with a cancellation. */
export async function ensure<I, T>(loads: ResourceLoads<I, T>, onCancelled: () => void): Promise<T> {
  const { key, error } = actApart(() => loads.takeInput());
  if (key === undefined) throw error ?? new TypeError('resource: ensure needs an input, but the source gives none');
  actApart(() => {
    loads.checkEntry();
    loads.dispatch({ type: 'observe', isStale: loads.isStale() || !!loads.record.failure });
  });
  waiting.set(loads, (waiting.get(loads) ?? 0) + 1);
  const isOwed = ({ state, trigger, key: asked }: ResourceRecord<T>): boolean =>
    Object.is(asked, key) &&
    (state === 'owed' || state === 'outdated' || (state === 'loading' && !(trigger === 'poll' && hasResult(loads.record))));
  do {
    if (isOwed(loads.record) && loads.record.state !== 'loading') loads.start('asked');
    await (isOwed(loads.record) && loads.loader.whenSettled());
  } while (isOwed(loads.record));
  waiting.set(loads, waiting.get(loads)! - 1);

  const { state, result, failure, key: current } = loads.record;
  const isSame = Object.is(current, key);
  if (isSame && state === 'settled' && failure) throw failure.error;
  if (isSame && state !== 'halted' && hasResult(loads.record)) return loads.read.show(key, result!.value);
  onCancelled();
  throw cancellation('Resource.ensure', isSame ? { text: 'its load was cancelled' } : causes.input!);
}
