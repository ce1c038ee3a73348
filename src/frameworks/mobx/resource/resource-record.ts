import type { Key } from '../../../runtime/support/keys';

/** docs/internals.md has the table of these states and events. */
export type State =
  /** There is no input. */
  | 'idle'
  /** A load is owed, and starts once the resource is in use. */
  | 'owed'
  | 'loading'
  /** It is loading, but was invalidated since, so another load is owed. */
  | 'outdated'
  /** The last load has succeeded or failed. */
  | 'settled'
  /** It was cancelled or reset. A load is owed to the next observer, but not to those that it has. */
  | 'halted'
  | 'closed';

/** Who wanted a load: the app, `every`, or the resource itself because one was owed. */
export type Trigger = 'asked' | 'poll' | 'owed';

export interface ResourceRecord<T> {
  readonly state: State;
  /** The input that all but `result` is about. */
  readonly key: Key;
  /** The last result, which may be that of an earlier input. */
  readonly result?: { readonly key: Key; readonly value: T };
  readonly failure?: { readonly error: unknown };
  /**
   * Whether the next load skips the caches beneath, which would only give the same result again. After an
   * invalidation, it skips only what is from before that.
   */
  readonly skipsCaches?: boolean;
  readonly trigger?: Trigger;
}

export type ResourceEvent<T> =
  | { type: 'input'; key: Key }
  | { type: 'start'; trigger: Trigger }
  | { type: 'succeed' | 'set'; value: T }
  /** Writes that have succeeded become a part of the result. */
  | { type: 'update'; value: T }
  | { type: 'fail'; error: unknown }
  | { type: 'invalidate' }
  /** `isStale` says that the last outcome is too old for a new observer. */
  | { type: 'observe'; isStale: boolean }
  /** The resource stops its own load, and still wants it. */
  | { type: 'abort' }
  /** The result of an earlier input is out of date. */
  | { type: 'forget' }
  | { type: 'cancel' | 'reset' | 'dispose' };

export function isInFlight({ state }: ResourceRecord<unknown>): boolean {
  return state === 'loading' || state === 'outdated';
}

export function hasResult({ key, result }: ResourceRecord<unknown>): boolean {
  return !!result && Object.is(result.key, key);
}

/** Returns the very record if the event changes nothing. */
export function next<T>(record: ResourceRecord<T>, event: ResourceEvent<T>): ResourceRecord<T> {
  const { state, key, result } = record;
  if (event.type === 'input') {
    if (Object.is(event.key, key)) return record;
    if (state === 'closed') return { state, key: event.key };
    return event.key === undefined ? { state: 'idle', key: undefined } : { state: 'owed', key: event.key, result };
  }
  if (event.type === 'dispose') return { ...record, state: 'closed' };
  if (state === 'idle' || state === 'closed') return record;
  const landed = state === 'outdated' ? 'owed' : 'settled';

  switch (event.type) {
    case 'start':
      // An error stays while a poll repeats, or a server that is down would show as a spinner and an error by turns.
      return {
        ...record,
        state: 'loading',
        trigger: event.trigger,
        failure: event.trigger === 'poll' ? record.failure : undefined,
      };
    case 'succeed':
    case 'set':
      return { state: event.type === 'set' ? 'settled' : landed, key, result: { key, value: event.value }, skipsCaches: true };
    case 'update':
      return { ...record, result: { key: result!.key, value: event.value } };
    case 'fail':
      return { ...record, state: landed, failure: { error: event.error }, result: hasResult(record) ? result : undefined };
    case 'invalidate':
      return { ...record, state: isInFlight(record) ? 'outdated' : 'owed', skipsCaches: false };
    case 'observe':
      if (state === 'halted' || (state === 'settled' && event.isStale)) return { ...record, state: 'owed', failure: undefined };
      return record;
    case 'abort':
    case 'cancel':
      return isInFlight(record) ? { ...record, state: event.type === 'abort' ? 'owed' : 'halted' } : record;
    case 'forget':
      return result && !hasResult(record) ? { ...record, result: undefined } : record;
    case 'reset':
      return { state: 'halted', key };
  }
}

export interface View<T> {
  readonly result: ResourceRecord<T>['result'];
  readonly error: unknown;
  readonly isLoading: boolean;
  readonly isRefreshing: boolean;
}

export function viewOf<T>(record: ResourceRecord<T>, keepsPrevious: boolean): View<T> {
  const { state, result, failure } = record;
  const isOwn = hasResult(record);
  const isLoading = !isOwn && !failure && (state === 'owed' || isInFlight(record));
  return {
    result: isOwn || (keepsPrevious && isLoading) ? result : undefined,
    error: failure?.error,
    isLoading,
    isRefreshing: isOwn && isInFlight(record),
  };
}
