import { _isComputingDerivation, computed, type IComputedValue } from 'mobx';
import type { Guarded, RunTracker } from '../../../runtime/api/current-run';
import { currentScope } from '../../../runtime/engine/run';
import { anInterval } from '../../../runtime/models/interval';
import { actApart } from '../../../runtime/reactive/act';
import { applyUpdate } from '../../../runtime/reads/model';
import { misuse } from '../../../runtime/support/errors';
import { keyOf } from '../../../runtime/support/keys';
import { aBoolean, aDelay, aFunction, check, checkOptions } from '../../../runtime/support/options';
import { refuseProxies } from '../../../runtime/support/values';
import { ObservedAtom } from '../observed-atom';
import { ensure } from './ensure';
import { ResourceLoads } from './resource-loads';
import type { Resource as Api, ResourceOptions } from './resource-types';

type Field = 'value' | 'error' | 'isLoading' | 'isRefreshing';

/**
 * The object that `resource()` returns. It computes the observable fields from its `ResourceLoads`, and tells that object when
 * observers come and go.
 */
class Resource<I, T> implements Api<T, I> {
  readonly #loads: ResourceLoads<I, T>;
  readonly #fields: { [K in Field]?: IComputedValue<unknown> } = {};
  /**
   * The atom that tracks whether the app observes the resource. The resource's own reactions never read it, so they do not keep
   * the resource in use.
   */
  readonly #readers = new ObservedAtom('resource', () => this.#noteReaders());

  constructor(source: () => I | undefined, load: (input: I, run: RunTracker) => unknown, options: ResourceOptions<T>) {
    this.#loads = new ResourceLoads(this, source, load, options, () => this.#loads.read.isInUse && this.#noteReaders());
  }

  get value(): T | undefined {
    return this.#get('value');
  }

  get error(): unknown {
    return this.#get('error');
  }

  get isLoading(): boolean {
    return this.#get('isLoading');
  }

  get isRefreshing(): boolean {
    return this.#get('isRefreshing');
  }

  readonly reload = (): Promise<void> =>
    this.#loads.read.ask(() => {
      this.#loads.load('asked');
      return this.#loads.read.whenSettled();
    });

  readonly ensure = (): Promise<T> => ensure(this.#loads);

  readonly set = (value: T, input?: I): void => {
    const run = currentScope()?.run;
    actApart(() => {
      const { key } = this.#loads.takeInput();
      if (input !== undefined && !Object.is(keyOf(input, 'resource'), key)) return void this.#loads.forgetUnshownResult();
      if (key === undefined) misuse('resource', 'set needs an input, but the source gives none');
      this.#loads.outdateCaches((stored) => Object.is(stored.value, value));
      this.#loads.set(value, run);
    });
  };

  readonly update = (fn: (value: T) => T): void => {
    check('resource', 'the argument of update', fn, aFunction);
    const run = currentScope()?.run;
    actApart(() => this.#loads.update((value) => applyUpdate('resource', fn, value), run));
  };

  #get<K extends Field>(name: K): Api<T>[K] {
    // A read outside any reaction is made in an action, where MobX's strict flags do not warn of it.
    if (!_isComputingDerivation()) return actApart(() => this.#show(name, false)) as Api<T>[K];
    this.#readers.reportObserved();
    return (this.#fields[name] ??= computed(() => this.#show(name, true))).get() as Api<T>[K];
  }

  /**
   * Computes one public field. A load starts only a microtask after the first observer comes, or just after the input changes.
   * Such a load counts as started already, or the first render would have neither a value nor `isLoading`.
   */
  #show(name: Field, isObserver: boolean): unknown {
    const loads = this.#loads;
    const { read, result, isClosed } = loads;
    const { key, error } = loads.input.get();
    loads.changes.reportObserved();
    const isNewInput = !Object.is(key, loads.key);
    if (key === undefined || (isClosed && isNewInput))
      return { value: undefined, error, isLoading: false, isRefreshing: false }[name];

    const startsAfresh =
      isNewInput ||
      (!read.isInUse &&
        !loads.isClosing &&
        (read.owed === 'onReturn' || (isObserver && loads.isSettled && loads.isStaleForObserver())));
    const failure = startsAfresh ? undefined : loads.failure;
    const hasOwnResult = !!result && Object.is(result.key, key);
    const isLoading = !hasOwnResult && !failure && !isClosed && (startsAfresh || !!read.loading || read.owed === 'now');
    if (name !== 'value')
      return { error: failure?.error, isLoading, isRefreshing: hasOwnResult && !isNewInput && !!read.loading }[name];
    return result && (hasOwnResult || (isLoading && loads.options.keepPrevious))
      ? read.show(result.key, result.value)
      : undefined;
  }

  /**
   * Called when the first observer comes or the last one leaves. Stops the resource's reactions at once. A microtask later,
   * starts them again if it is observed, and otherwise aborts its load. It waits because a load must not start inside a render,
   * and in StrictMode an observer leaves only to come back at once.
   */
  #noteReaders(): void {
    const wasInUse = this.#loads.read.isInUse;
    this.#loads.unfollow();
    void Promise.resolve().then(() =>
      actApart(() => {
        if (this.#readers.isObserved) this.#loads.follow();
        else if (wasInUse) this.#loads.abortUnneededLoad();
      }),
    );
  }
}

refuseProxies(Resource);

/**
 * A value that depends on an input. When `source()` changes, it aborts the old load and starts a new one, and never shows the old
 * value for the new input. An input of `undefined` loads nothing.
 *
 * Watch out: it loads only while MobX observes it, as in an `observer` component. Elsewhere, await `ensure()`.
 *
 * @example
 * class DetailVm {
 *   id: number | undefined = undefined;
 *   book = own(this, resource(() => this.id, (id, run) => api.book(id, run.signal)));
 *
 *   constructor() { makeAutoObservable(this); }
 * }
 */
export function resource<I, R>(
  source: () => I | undefined,
  load: (input: I, run: RunTracker) => R,
  options: ResourceOptions<Guarded<R>> = {},
): Api<Guarded<R>, I> {
  check('resource', 'source', source, aFunction);
  check('resource', 'load', load, aFunction);
  checkOptions('resource', options, {
    keepPrevious: aBoolean,
    staleAfter: aDelay,
    every: anInterval,
    whileHidden: aBoolean,
    equals: aFunction,
  });
  return new Resource(source, load, { ...options });
}
