import { latestOnly } from '../../policies/latest-only';
import { atOnce, misuse } from '../../support/errors';
import { keyOf, lenientKeyOf, type Key } from '../../support/keys';
import { aBoolean, aCount, aFunction, aName, anArray, check, checkOptions, either, type Rule } from '../../support/options';
import { isFunction, isObject, noop, refuseProxies } from '../../support/values';
import { actApart } from '../../reactive/act';
import { cancel } from '../../api/cancel';
import { Read } from '../../reads/read';
import { reset } from '../../api/reset';
import { actForCaller } from '../../engine/scope';
import { subscribe } from '../../api/subscribe';
import { liveView } from '../../reactive/live-view';
import { lent } from '../../reactive/framework';
import { Watchable } from '../../reactive/cells';
import { stateOf } from '../../api/state-of';
import { whenIdle } from '../../api/when-idle';
import { skipCaches } from '../../reads/trace';
import { Audience } from './audience';
import { fetchPages, type FetchPage, type LoadedPage, type Loading, type Page, type Source } from './fetch-pages';
import { observableOf, observableState, type InteropObservable } from './observable';
import { Rows, type PagedResults } from './rows';

export interface PagedListOptions<T> {
  /** A row's id: a function of the row, or the name of a property. Needed for local edits and to show no row twice. */
  id?: ((entity: T) => unknown) | keyof T;
}

export interface PagedListState {
  /** Whether `results` holds loaded data, which may be empty. */
  readonly dataLoaded: boolean;
  readonly inFlight: boolean;
  /** Whether the first page of new criteria is loading. */
  readonly switchInProgress: boolean;
  readonly errored: boolean;
  readonly error: unknown;
  readonly hasMorePages: boolean;
}

interface Criteria<T> extends Source<T> {
  /** False while the rows, if any, are still those of earlier criteria. */
  hasLanded: boolean;
  hasMore: boolean;
}

/** The next page, or all pages that are loaded: because the app has asked, or as a repeat after an invalidation. */
type Wanted = 'more' | 'all' | 'repeat';

/** A load that replaces the rows. */
interface Replacing {
  /** Whether the list has been invalidated, and nobody has asked for the load. */
  readonly isRepeat: boolean;
  /** The edits to make again on its result. */
  readonly edits: (() => void)[];
  /** Whether load-more was clicked. */
  wantsMore: boolean;
}

/** A server that says itself that there is more may give this many pages with no new row, as one that filters late does. */
const EMPTY_PAGES = 100;
const LOAD = 'loadPages';
const aPageSize: Rule = [(value) => Number.isInteger(value) && (value as number) > 0, 'a whole number from 1'];

/** Loads a list page by page, while its criteria change under the user's hands. */
export class PagedList<T, P extends Page<T> = Page<T>> {
  /** A stable, live view. */
  readonly state: PagedListState;
  readonly stateObservable: InteropObservable<PagedListState> = observableState(() => ({ ...this.state }));
  readonly resultsObservable: InteropObservable<PagedResults<T>> = observableState(() => this.results);
  readonly errorObservable: InteropObservable<unknown> = observableOf((next) =>
    subscribe(this, ({ type, name, late, error }) => type === 'error' && name === LOAD && !late && next(error)),
  );

  readonly #id: PagedListOptions<T>['id'];
  readonly #rows = new Rows<T>();
  readonly #changes = new Watchable();
  readonly #loading = stateOf(this, LOAD as never);
  readonly #readVersion = (): number => this.#rows.version;
  #criteria: Criteria<T> | undefined;
  #dataLoaded = false;
  #lastPage: P | undefined;
  readonly #readLastPage = (): P | undefined => this.#lastPage;
  #replacing: Replacing | undefined;
  /** How often it has been invalidated, and how many of those came before the load that has last landed or failed. */
  #invalidations = 0;
  #answered = 0;
  readonly #audience = new Audience();
  /** The error that stays during a repeat, or a list that is polled would show it and a spinner by turns. */
  #lastingError: unknown;
  readonly #readLastingError = (): unknown => this.#lastingError;
  #lastLoad: Promise<void> | undefined;
  readonly #successors = new WeakMap<Promise<void>, Promise<void>>();
  /** The criteria that the rows are from. */
  #landed: Criteria<T> | undefined;
  /** The results with the updates of `@optimistic`, and the results that they were made from. */
  #updated: { from: PagedResults<T>; results: PagedResults<T> } | undefined;
  readonly #read: Read = new Read(this, {
    owe: () => this.#invalidations++,
    repeat: () => this.#repeat(),
    reset: () => (this.#answered = this.#invalidations),
    abortRepeat: () => this.#abortRepeat(),
    content: {
      subjects: () => [this.#criteria, this.#landed],
      loaded: () => (this.#dataLoaded ? { subject: this.#landed, value: this.#rows.results.entities } : undefined),
      check: (rows, where) => (check(where, "the result of a list's update", rows, anArray), this.#idsOf(rows as T[])),
      store: (rows) => this.#rewrite(rows as T[]),
      touch: () => this.#change((rows) => rows.version++),
    },
  });

  constructor(options: PagedListOptions<T> = {}) {
    checkOptions('PagedList', options, { id: either(aFunction, aName) });
    this.#id = options.id;
    const loading = this.#loading;
    const own = (get: () => boolean) => (): boolean => this.#changes.read(get);
    const hasLanded = own(() => !!this.#criteria?.hasLanded);
    const error = (): unknown => (loading.error === undefined ? this.#changes.read(this.#readLastingError) : loading.error);
    const getters = {
      dataLoaded: own(() => this.#dataLoaded),
      inFlight: () => loading.isBusy,
      switchInProgress: () => !hasLanded() && loading.isBusy,
      errored: () => error() !== undefined,
      error,
      hasMorePages: own(() => !!this.#criteria?.hasMore),
    };
    this.state = liveView<PagedListState, void>(getters, (get) => get());
  }

  /** The newest answer as it came, for facets and the like. */
  get lastPage(): P | undefined {
    return this.#changes.read(this.#readLastPage);
  }

  /** A snapshot, replaced at each change. */
  get results(): PagedResults<T> {
    this.#changes.read(this.#readVersion);
    if (this.#audience.admit() && this.#answered < this.#invalidations && !this.#read.isLoading) this.#read.invalidate();
    const from = this.#rows.results;
    const entities = this.#dataLoaded ? this.#read.show(this.#landed, from.entities) : from.entities;
    if (entities === from.entities) return from;
    if (this.#updated?.from !== from || this.#updated.results.entities !== entities)
      this.#updated = { from, results: { ...from, entities, total: from.total + entities.length - from.entities.length } };
    return this.#updated.results;
  }

  set results(results: PagedResults<T>) {
    this.#change((rows) => {
      if (!Array.isArray(results?.entities)) misuse('PagedList', 'results needs an `entities` array');
      const { entities, total = entities.length, page = rows.page } = results;
      check('PagedList', 'total', total, aCount(0));
      check('PagedList', 'page', page, aCount(0));
      const ids = this.#idsOf(entities);
      const criteria = this.#criteria;
      if (criteria && criteria.cursor === undefined && page !== rows.page) {
        rows.offset = page * criteria.perPage;
        criteria.hasMore = !criteria.hasLanded || rows.offset < total;
      }
      // They may have been made from rows that have the updates of unsettled writes, so only a load can tell what is right.
      this.#read.writes?.putsOff();
      rows.assign({ entities, total, page }, ids);
      this.#dataLoaded = true;
    });
  }

  /** Switches to new criteria, aborts what was loading, and loads the first page. With `clearData`, the old rows go at once. */
  start(perPage: number, clearData: boolean, fetchPage: FetchPage<T, P>): Promise<void> {
    check('PagedList.start', 'perPage', perPage, aPageSize);
    check('PagedList.start', 'clearData', clearData, aBoolean);
    check('PagedList.start', 'fetchPage', fetchPage, aFunction);
    return actForCaller(() => {
      this.#switchTo(
        {
          perPage,
          fetchPage: fetchPage as unknown as FetchPage<T>,
          cursor: undefined,
          cursors: new Set(),
          hasLanded: false,
          hasMore: true,
        },
        clearData,
      );
      return this.refresh();
    });
  }

  /** Loads the next page, or the one that failed. During a load it joins that load; during a refresh it follows it. */
  getNextPage(): Promise<void> {
    return actForCaller(() => {
      const criteria = this.#criteria;
      if (!criteria) return Promise.resolve();
      if (!this.#loading.isBusy)
        return criteria.hasMore ? this.#load(criteria, criteria.hasLanded ? 'more' : 'all') : Promise.resolve();
      if (this.#replacing && criteria.hasLanded) this.#replacing.wantsMore = true;
      return whenIdle(this, LOAD as never);
    });
  }

  /** Loads the loaded pages again, and swaps them in at once. */
  refresh(): Promise<void> {
    return actForCaller(() => (this.#criteria ? this.#load(this.#criteria, 'all') : Promise.resolve()));
  }

  /** Stops loading until the next `start`. */
  clear(clearData = false): Promise<void> {
    actApart(() => {
      this.#switchTo(undefined, clearData);
      reset(this, LOAD as never);
    });
    return Promise.resolve();
  }

  /** Shows a row at the index `at`, by default first. A row with the same id is replaced. */
  insert(entity: T, at?: number): void {
    if (at !== undefined) check('PagedList.insert', 'at', at, aCount(0));
    this.#change((rows) => {
      const id = this.#idOf(entity);
      const place = at ?? (rows.find(id) === undefined ? 0 : undefined);
      // The pages of a refresh may be read on both sides of the insertion, and then miss a row between them.
      if (this.#replacing && this.#criteria?.hasLanded && rows.page > 1) rows.shiftsInFlight++;
      rows.insert(entity, id, place);
      this.#replacing?.edits.push(() => rows.removed.has(id) || rows.insert(entity, id, place));
    });
  }

  /** Patches an observable row in place, and replaces any other with a patched copy. Returns whether the row is shown. */
  update(id: unknown, patch: Partial<T>): boolean {
    const key = this.#keyOf(id);
    const apply = (): boolean => {
      const row = this.#rows.find(key);
      if (!isObject(row)) return false;
      const patched = (
        lent.isObservable?.(row)
          ? Object.assign(row, patch)
          : Object.setPrototypeOf({ ...row, ...patch }, Reflect.getPrototypeOf(row))
      ) as T;
      this.#rows.replace(key, patched, this.#idOf(patched));
      return true;
    };
    return this.#change(() => {
      const isShown = apply();
      this.#replacing?.edits.push(apply);
      return isShown;
    });
  }

  /** Removes a row that is deleted on the server. No later page brings it back. Returns whether the row was shown. */
  remove(id: unknown): boolean {
    const key = this.#keyOf(id);
    return this.#change((rows) => rows.remove(key));
  }

  @latestOnly()
  private *loadPages(criteria: Criteria<T>, what: Wanted): Loading<T, void> {
    const rows = this.#rows;
    const read = this.#read;
    const replacing = (this.#replacing =
      what === 'more' ? undefined : ({ isRepeat: what === 'repeat', edits: [], wantsMore: false } as Replacing));
    if ((replacing && criteria.hasLanded) || !read.trustsCaches()) skipCaches(!read.trustsCaches());
    read.noteStart(!!replacing);
    const invalidations = this.#invalidations;
    try {
      if (replacing) {
        const pages = yield* this.#fetch(criteria, 1, criteria.hasLanded ? Math.max(rows.page, 1) : 1);
        this.#change(() => {
          rows.clear();
          criteria.cursors.clear();
          for (const page of pages) this.#append(criteria, page);
          for (const edit of replacing.edits) edit();
          this.#replacing = undefined;
          this.#landed = criteria;
          this.#dataLoaded = criteria.hasLanded = true;
          this.#answered = invalidations;
          read.noteEnd(true);
        });
        if (!replacing.wantsMore) return;
        read.noteStart(false);
      }
      // A page that brings no new row is followed by the next, so that load-more always has something to show.
      for (let count = 1; criteria.hasMore; count++) {
        const next = criteria.cursor === undefined ? Math.floor(rows.offset / criteria.perPage) + 1 : rows.page + 1;
        const [page] = yield* this.#fetch(criteria, next, next);
        const { size } = rows;
        this.#change(() => this.#append(criteria, page));
        if (rows.size > size) break;
        if (criteria.hasMore && count > 2 * (size + rows.removed.size + 1) + (page.isExplicit ? EMPTY_PAGES : 0)) {
          misuse('PagedList', `${count} pages in a row brought no new row; does fetchPage use its page number or cursor?`);
        }
      }
    } catch (error) {
      // It is not tried again by itself, or a component that remounts on an error would ask without end.
      if (replacing) this.#answered = invalidations;
      throw error === undefined ? new Error('PagedList: fetchPage failed, and gave no reason') : error;
    } finally {
      if (this.#replacing === replacing) this.#replacing = undefined;
      this.#change(() => (this.#lastingError = undefined));
      read.noteEnd(false);
    }
  }

  #append(criteria: Criteria<T>, page: LoadedPage<T>): void {
    criteria.hasMore = this.#rows.append(page, criteria.perPage);
    criteria.cursor = page.nextCursor;
    criteria.cursors.add(lenientKeyOf([page.nextCursor]));
    this.#lastPage = page.answer as P;
  }

  #fetch(criteria: Criteria<T>, first: number, last: number): Loading<T, LoadedPage<T>[]> {
    this.#rows.shiftsInFlight = 0;
    return fetchPages(criteria, first, last, (entities) => this.#idsOf(entities));
  }

  #load(criteria: Criteria<T>, what: Wanted): Promise<void> {
    const call = (this.loadPages(criteria, what) as unknown as Promise<void>).catch(noop);
    // An invalidation may put another load in its place, which is then the one to wait for.
    const awaited: Promise<void> = call.then(() => this.#successors.get(awaited));
    return (this.#lastLoad = awaited);
  }

  /** A load that the app has asked for is made again as such, and a click on load-more is not lost. */
  #repeat(): void {
    const [criteria, replacing, replaced] = [this.#criteria, this.#replacing, this.#lastLoad];
    const { isLoading, writes } = this.#read;
    if (!criteria || (this.#audience.hasLeft && !isLoading) || (criteria.hasLanded && writes?.putsOff())) return;
    const isAsked = !criteria.hasLanded || (isLoading && !replacing?.isRepeat);
    const { error } = this.state;
    const load = this.#load(criteria, isAsked ? 'all' : 'repeat');
    if (this.#read.isLoading) this.#change(() => (this.#lastingError = error));
    if (!isLoading) return;
    this.#successors.set(replaced!, load);
    if (this.#replacing) this.#replacing.wantsMore = replacing?.wantsMore ?? true;
  }

  #abortRepeat(): boolean {
    const replacing = this.#replacing;
    if (!replacing?.isRepeat) return false;
    if (replacing.wantsMore) void this.#load(this.#criteria!, 'more');
    else cancel(this, LOAD as never);
    return true;
  }

  /** Makes the result of succeeded updates the loaded rows. */
  #rewrite(entities: T[]): void {
    const ids = this.#idsOf(entities);
    // With no ids there is no telling how far the pages that follow have moved.
    if (!ids && entities.length !== this.#rows.size && this.#criteria?.hasMore) this.#read.invalidate();
    this.#change((rows) => rows.rewrite(entities, ids));
  }

  #switchTo(criteria: Criteria<T> | undefined, clearData: boolean): void {
    this.#change((rows) => {
      this.#criteria = criteria;
      if (criteria) rows.removed.clear();
      if (!clearData) return;
      rows.clear();
      this.#dataLoaded = false;
      this.#lastPage = undefined;
    });
  }

  #change<R>(change: (rows: Rows<T>) => R): R {
    return actApart(() => {
      const result = change(this.#rows);
      this.#changes.touch();
      return result;
    });
  }

  #keyOf(id: unknown): Key {
    if (this.#id === undefined) misuse('PagedList', 'insert, update and remove need the `id` option');
    return keyOf(id ?? misuse('PagedList', 'a row has no id'), 'PagedList');
  }

  #idOf(entity: T): Key {
    const id = this.#id;
    return this.#keyOf(isFunction(id) ? atOnce('PagedList', 'id', id(entity)) : entity?.[id as keyof T]);
  }

  #idsOf(entities: readonly T[]): Key[] | undefined {
    return this.#id === undefined ? undefined : entities.map((entity) => this.#idOf(entity));
  }
}

refuseProxies(PagedList);
