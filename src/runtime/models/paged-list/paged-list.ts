import { reset } from '../../api/reset';
import { subscribe } from '../../api/subscribe';
import { actApart } from '../../reactive/act';
import { liveView } from '../../reactive/live-view';
import type { Key } from '../../support/keys';
import { aBoolean, aCount, aFunction, aName, check, checkOptions, either, type Rule } from '../../support/options';
import { isRecord, refuseProxies } from '../../support/values';
import { assignResults, insertRow, removeRow, updateRow } from './edits';
import type { FetchPage, Page } from './fetch-pages';
import { observableOf, observableState, type InteropObservable } from './observable';
import { Observers } from './observers';
import { LOAD, Pager } from './pager';
import { RowIds } from './row-ids';
import type { PagedResults } from './rows';

/** The options of a `PagedList`. `T` is a row. */
export interface PagedListOptions<T> {
  /**
   * A row's id: a function of the row, or the name of a property. Needed for local edits, and to show no row twice. Default:
   * none.
   */
  id?: ((entity: T) => unknown) | keyof T;
}

/** The flags of a `PagedList`, as its `state` has them. */
export interface PagedListState {
  /** Whether `results` holds loaded data, which may be empty. */
  readonly dataLoaded: boolean;
  /** Whether anything is loading. */
  readonly inFlight: boolean;
  /** Whether the first page of new criteria is loading. */
  readonly switchInProgress: boolean;
  /** Whether the last load has failed. */
  readonly errored: boolean;
  /** The failure of the last load. The next request clears it, unless `invalidate` made that request. */
  readonly error: unknown;
  /** True from `start` until the last page has come. */
  readonly hasMorePages: boolean;
}

const aPatch: Rule = [isRecord, 'an object'];
const aPageSize: Rule = [(value) => Number.isInteger(value) && (value as number) > 0, 'a whole number from 1'];

/**
 * A list with "Load more". When `start` gives it new criteria, it aborts the old load, and never shows a stale page.
 *
 * Watch out: the promises of its methods never reject. A failure shows in `state.error`, and goes to `handleErrors`.
 *
 * @example
 * class Shelf {
 *   list = own(this, new PagedList<Book>({ id: 'id' }));
 *   get books() { return this.list.results.entities; }
 *
 *   pick(genre: string) { return this.list.start(20, true, (page, size, signal) => api.page(genre, page, size, signal)); }
 *   loadMore() { return this.list.getNextPage(); }
 * }
 */
export class PagedList<T, P extends Page<T> = Page<T>> {
  /** Whether the list has data, is loading, has failed or has more pages. It is a live view, and always the same object. */
  readonly state: PagedListState;
  /** For RxJS's `from()`: a snapshot of `state` now, and at each change. */
  readonly stateObservable: InteropObservable<PagedListState> = observableState(() => ({ ...this.state }));
  /** For RxJS's `from()`: `results` now, and at each change. */
  readonly resultsObservable: InteropObservable<PagedResults<T>> = observableState(() => this.results);
  /** For RxJS's `from()`: the error of each load that fails. */
  readonly errorObservable: InteropObservable<unknown> = observableOf((next) =>
    subscribe(this, ({ type, name, late, error }) => type === 'error' && name === LOAD && !late && next(error)),
  );

  readonly #pager: Pager<T>;
  readonly #observers: Observers;
  readonly #canLoadMore: () => boolean;
  readonly #lastPage: () => Page<T> | undefined;
  readonly #version: () => number;
  /**
   * The last `results` that had optimistic updates in it, and `from`, the loaded snapshot that it was made of. This keeps
   * `results` the same object until something changes.
   */
  #updated:
    | {
        from: PagedResults<T>;
        /** The rows, their total and the highest page loaded. It is a snapshot, replaced at each change, and can be assigned. */
        results: PagedResults<T>;
      }
    | undefined;

  constructor(options: PagedListOptions<T> = {}) {
    checkOptions('PagedList', options, { id: either(aFunction, aName) });
    const pager = (this.#pager = new Pager(this, new RowIds(options.id)));
    this.#observers = new Observers(pager.read);
    const hasLanded = pager.observable(() => !!pager.criteria?.hasLanded);
    const getters = {
      dataLoaded: pager.observable(() => pager.dataLoaded),
      inFlight: () => pager.calls.isBusy,
      switchInProgress: () => !hasLanded() && pager.calls.isBusy,
      errored: () => pager.error !== undefined,
      error: () => pager.error,
      hasMorePages: pager.observable(() => !!pager.criteria?.hasMore && pager.life !== 'closed'),
    };
    this.state = liveView<PagedListState, void>(getters, (get) => this.#read(get));
    this.#canLoadMore = pager.observable(() => !!pager.criteria?.hasMore && pager.life === 'open' && !pager.plan);
    this.#lastPage = pager.observable(() => pager.lastPage);
    this.#version = pager.observable(() => pager.rows.version);
  }

  /** Whether `getNextPage()` would ask for a new page: there are more, nothing is loading, and the last load has not failed. */
  get canLoadMore(): boolean {
    return this.#read(this.#canLoadMore) && !this.state.errored;
  }

  /** The newest answer as it came, for facets and the like. */
  get lastPage(): P | undefined {
    return this.#read(this.#lastPage) as P | undefined;
  }

  /** A snapshot, replaced at each change. */
  get results(): PagedResults<T> {
    const pager = this.#pager;
    this.#read(this.#version);
    const from = pager.rows.results;
    const entities = pager.dataLoaded ? pager.read.show(pager.landed, from.entities) : from.entities;
    if (entities === from.entities) return from;
    if (this.#updated?.from !== from || this.#updated.results.entities !== entities)
      this.#updated = { from, results: { ...from, entities, total: from.total + entities.length - from.entities.length } };
    return this.#updated.results;
  }

  set results(results: PagedResults<T>) {
    assignResults(this.#pager, results);
  }

  /** Switches to new criteria, aborts what was loading, and loads the first page. With `clearData`, the old rows go at once. */
  start(perPage: number, clearData: boolean, fetchPage: FetchPage<T, P>): Promise<void> {
    check('PagedList.start', 'perPage', perPage, aPageSize);
    check('PagedList.start', 'clearData', clearData, aBoolean);
    check('PagedList.start', 'fetchPage', fetchPage, aFunction);
    const source = { perPage, fetchPage: fetchPage as unknown as FetchPage<T>, cursor: undefined, cursors: new Set<Key>() };
    return this.#pager.read.ask(() => {
      this.#pager.switchTo({ ...source, hasLanded: false, hasMore: true }, clearData);
      return this.#pager.refresh();
    });
  }

  /** Loads the next page, or the one that failed. During a load it joins that load; during a refresh it follows it. */
  getNextPage(): Promise<void> {
    return this.#pager.read.ask(() => this.#pager.getNextPage());
  }

  /** Loads the loaded pages again, and swaps them in at once. */
  refresh(): Promise<void> {
    return this.#pager.read.ask(() => this.#pager.refresh());
  }

  /** Stops loading until the next `start`. With `clearData`, by default false, the rows go too. */
  clear(clearData = false): Promise<void> {
    check('PagedList.clear', 'clearData', clearData, aBoolean);
    actApart(() => {
      this.#pager.switchTo(undefined, clearData);
      reset(this, LOAD as never);
    });
    return Promise.resolve();
  }

  /** Shows a row at the index `at`, by default first. A row with the same id is replaced. */
  insert(entity: T, at?: number): void {
    if (at !== undefined) check('PagedList.insert', 'at', at, aCount(0));
    insertRow(this.#pager, entity, at);
  }

  /** Patches an observable row in place, and replaces any other with a patched copy. Returns whether the row is shown. */
  update(id: unknown, patch: Partial<T>): boolean {
    check('PagedList.update', 'the patch', patch, aPatch);
    return updateRow(this.#pager, this.#pager.ids.keyOf(id), patch);
  }

  /** Removes a row that is deleted on the server. No later page brings it back. Returns whether the row was shown. */
  remove(id: unknown): boolean {
    return removeRow(this.#pager, this.#pager.ids.keyOf(id));
  }

  /**
   * Reads one part of the list, and counts the reader as an observer of the whole list. Any part keeps the list in use, since a
   * screen that shows only the error needs the next reload too.
   */
  #read<V>(get: () => V): V {
    this.#observers.noteRead();
    return get();
  }
}

refuseProxies(PagedList);
