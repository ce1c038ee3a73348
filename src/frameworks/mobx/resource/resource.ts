import { _isComputingDerivation, computed, type IComputedValue } from 'mobx';
import type { Guarded, RunTracker } from '../../../runtime/api/current-run';
import { currentScope } from '../../../runtime/engine/run';
import { anInterval } from '../../../runtime/models/repeating';
import { actApart } from '../../../runtime/reactive/act';
import { misuse } from '../../../runtime/support/errors';
import { keyOf } from '../../../runtime/support/keys';
import { aBoolean, aDelay, aFunction, check, checkOptions } from '../../../runtime/support/options';
import { refuseProxies } from '../../../runtime/support/values';
import { ObservedAtom } from '../observed-atom';
import { ensure } from './ensure';
import { ResourceLoads } from './resource-loads';
import { next, viewOf } from './resource-record';
import type { Resource as Api, ResourceOptions } from './resource-types';

type Field = 'value' | 'error' | 'isLoading' | 'isRefreshing';

/** What the app holds: the observable face of a resource. It tells its `ResourceLoads` when observers come and go. */
class Resource<I, T> implements Api<T, I> {
  readonly #loads: ResourceLoads<I, T>;
  readonly #fields: { [K in Field]?: IComputedValue<unknown> } = {};
  /** Only the reads of users count, so that its own reactions do not keep it going. */
  readonly #readers = new ObservedAtom('resource', () => this.#noteReaders());

  constructor(source: () => I | undefined, load: (input: I, run: RunTracker) => unknown, options: ResourceOptions<T>) {
    this.#loads = new ResourceLoads(this, source, load, options, () => this.#loads.isFollowing && this.#noteReaders());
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
      this.#loads.start('asked');
      return this.#loads.loader.whenSettled();
    });

  readonly ensure = (): Promise<T> => ensure(this.#loads);

  readonly set = (value: T, input?: I): void => {
    const run = currentScope()?.run;
    actApart(() => {
      const { key } = this.#loads.takeInput();
      if (input !== undefined && !Object.is(keyOf(input, 'resource'), key)) return void this.#loads.forgetHidden();
      if (key === undefined) misuse('resource', 'set needs an input, but the source gives none');
      this.#loads.read.writes?.noteSet(key, value, run);
      this.#loads.land({ type: 'set', value });
    });
  };

  #get<K extends Field>(name: K): Api<T>[K] {
    // In an action, MobX's strict flags have nothing to say about a read that no reaction makes.
    if (!_isComputingDerivation()) return actApart(() => this.#show(name, false)) as Api<T>[K];
    this.#readers.reportObserved();
    return (this.#fields[name] ??= computed(() => this.#show(name, true))).get() as Api<T>[K];
  }

  /** The events that are about to come are taken into account already, so that no frame shows the state before them. */
  #show(name: Field, isObserver: boolean): unknown {
    const { key, error } = this.#loads.input.get();
    this.#loads.changes.reportObserved();
    if (key === undefined && name === 'error') return error;
    let record = next(this.#loads.record, { type: 'input', key });
    if (!this.#loads.isFollowing && !this.#loads.isClosing)
      record = next(record, { type: 'observe', isStale: isObserver && this.#loads.isStale() });
    const view = viewOf(record, !!this.#loads.options.keepPrevious);
    return name === 'value' ? view.result && this.#loads.read.show(view.result.key, view.result.value) : view[name as 'error'];
  }

  /** A load must not start inside a render, and StrictMode's observer leaves only to come back at once. So both take a microtask. */
  #noteReaders(): void {
    const wasFollowing = this.#loads.isFollowing;
    this.#loads.unfollow();
    void Promise.resolve().then(() =>
      actApart(() => {
        if (this.#readers.isObserved) this.#loads.follow();
        else if (wasFollowing && !this.#loads.ensuring && !this.#loads.read.waits.mustFinishWaiter())
          this.#loads.dispatch({ type: 'abort' });
      }),
    );
  }
}

refuseProxies(Resource);

/** A value that loads while it is observed, and again whenever `source()` changes. `undefined` from `source` means idle. */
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
