import { lastCallId } from '../../engine/ids';
import { nextMoment } from '../../engine/moments';
import { wrappedFunctions } from '../../engine/stack';
import { actApart } from '../../reactive/act';
import { Watchable } from '../../reactive/cells';
import { BY_WRITE, Read } from '../../reads/read';
import { viewOf, type RunState } from '../../state/view';
import { isCancellation, misuse } from '../../support/errors';
import { lenientKeyOf } from '../../support/keys';
import { anArray, check } from '../../support/options';
import { Loader } from '../loader';
import { Audience } from './audience';
import { fetchPages, type LoadedPage, type Loading, type Page, type Source } from './fetch-pages';
import { isReplacing, next, type ListEvent, type ListRecord, type ListState } from './list-record';
import type { RowIds } from './row-ids';
import { Rows } from './rows';

/** What one `start` has asked for. */
export interface Criteria<T> extends Source<T> {
  /** False while the rows, if any, are still those of earlier criteria. */
  hasLanded: boolean;
  hasMore: boolean;
}

/** The member whose calls are a list's loads. */
export const LOAD = 'loadPages';
/** A server that says itself that there is more may give this many pages with no new row, as one that filters late does. */
const EMPTY_PAGES = 100;

/** Loads a list's pages into its rows. Call its methods inside `actApart`. */
export class Pager<T> {
  private readonly changes = new Watchable();
  readonly rows = new Rows<T>();
  readonly audience = new Audience();
  readonly read: Read;
  /** The state of its loads. */
  readonly calls: RunState;
  record: ListRecord = { state: 'resting', rows: 'current' };
  criteria: Criteria<T> | undefined = undefined;
  /** The criteria that the rows are from. */
  landed: Criteria<T> | undefined = undefined;
  dataLoaded = false;
  lastPage: Page<T> | undefined = undefined;
  /** The local edits to make again on the result of the load in flight. */
  private edits: (() => void)[] = [];
  /** What resolves the promises of those who have asked for the load in flight. */
  private readonly resolvers: (() => void)[] = [];
  private readonly loader: Loader<[Criteria<T>]>;
  private readonly lastingError = this.observable(() => this.record.lastingError);

  constructor(
    list: object,
    readonly ids: RowIds<T>,
  ) {
    this.read = new Read(list, {
      owe: () => this.dispatch({ type: 'invalidate' }),
      repeat: () => this.reload(),
      reset: () => this.dispatch({ type: 'reset' }),
      clear: () => this.switchTo(undefined, true),
      resume: () => this.resume(),
      abortRepeat: () => this.abortReload(),
      content: {
        inputs: () => [this.criteria, this.landed],
        loaded: () => (this.dataLoaded ? { input: this.landed, value: this.rows.results.entities } : undefined),
        check: (rows, where, isFirstTime) => this.checkUpdated(rows as T[], where, isFirstTime),
        store: (rows) => this.rewrite(rows as T[]),
        touch: () => this.change((rows) => rows.version++),
      },
    });
    this.loader = new Loader(
      list,
      LOAD,
      this.read,
      (criteria) => this.loadPages(criteria),
      (ok, outcome) => {
        this.dispatch({ type: !ok && isCancellation(outcome) ? 'cancel' : 'end' });
        this.resolveRequests();
      },
    );
    this.calls = viewOf(wrappedFunctions.get(this.loader.load)!.ledger);
  }

  get error(): unknown {
    return this.calls.error === undefined ? this.lastingError() : this.calls.error;
  }

  /** Makes a function that gives one of its values, and can be observed. */
  observable<V>(get: () => V): () => V {
    return () => this.changes.read(get);
  }

  switchTo(criteria: Criteria<T> | undefined, clearData: boolean): void {
    this.change((rows) => {
      this.criteria = criteria;
      this.read.switchedAt = lastCallId;
      if (criteria || clearData) rows.removed.clear();
      if (!clearData) return;
      rows.clear();
      this.dataLoaded = false;
      this.lastPage = undefined;
    });
  }

  refresh(): Promise<void> {
    return this.criteria ? this.ask('refreshing') : Promise.resolve();
  }

  getNextPage(): Promise<void> {
    // The next page alone would clear the error, and leave the old rows.
    if (this.criteria?.hasLanded && this.record.rows === 'unrenewed') return this.ask('refreshing', true);
    if (this.record.state === 'resting') return this.criteria?.hasMore ? this.ask('extending') : Promise.resolve();
    this.dispatch({ type: 'more' });
    return this.loader.whenSettled();
  }

  /** Call it at each read of the rows. */
  noteReader(): void {
    if (this.audience.admit() && this.record.rows === 'outdated') this.read.invalidate(true);
  }

  /** Has a local edit made again if a load in flight replaces the rows. */
  keepEdit(edit: () => void): void {
    if (isReplacing(this.record)) this.edits.push(edit);
  }

  change<R>(change: (rows: Rows<T>) => R): R {
    return actApart(() => {
      const result = change(this.rows);
      this.changes.touch();
      return result;
    });
  }

  private dispatch(event: ListEvent): void {
    this.record = next(this.record, event);
    if (event.type === 'start' || !isReplacing(this.record)) this.edits = [];
    this.changes.touch();
  }

  /** Starts a load for the app. The promise also waits for a reload that takes the place of that load. */
  private ask(state: ListState, wantsMore?: boolean): Promise<void> {
    this.resolveRequests();
    const answered = new Promise<void>((resolve) => this.resolvers.push(resolve));
    this.start({ state, wantsMore }, state === 'refreshing' && this.criteria!.hasLanded ? nextMoment() : 0);
    return answered;
  }

  private resolveRequests(): void {
    for (const resolve of this.resolvers.splice(0)) resolve();
  }

  private start(wanted: Omit<ListRecord, 'rows'>, notBefore?: number): void {
    const criteria = this.criteria!;
    const state = criteria.hasLanded ? wanted.state : 'switching';
    this.dispatch({ ...wanted, type: 'start', state });
    this.loader.start([criteria], { notBefore, isPartial: state === 'extending' });
  }

  /** A load that the app has asked for is made again as such, and a click on load-more is not lost. */
  private reload(): void {
    const { criteria } = this;
    const { state, wantsMore } = this.record;
    if (!criteria || (this.audience.hasLeft && state === 'resting')) return;
    if (criteria.hasLanded && this.read.writes?.hasUnsettled) return this.read.writes.reloadAfterwards();
    this.start({
      state: state === 'resting' || state === 'reloading' ? 'reloading' : 'refreshing',
      wantsMore: wantsMore || state === 'extending',
      lastingError: this.error,
    });
  }

  /** Hiding its screen may have cancelled the first load of its criteria, or a reload. */
  private resume(): void {
    const isOwed = this.criteria?.hasLanded ? this.record.rows === 'outdated' : this.criteria && this.error === undefined;
    if (isOwed && this.record.state === 'resting') this.read.invalidate(true);
  }

  private abortReload(): boolean {
    if (this.record.state !== 'reloading') return false;
    if (this.record.wantsMore) this.start({ state: 'extending' });
    else {
      this.dispatch({ type: 'cancel' });
      this.loader.stop(BY_WRITE);
    }
    return true;
  }

  private *loadPages(criteria: Criteria<T>): Loading<T, void> {
    try {
      if (isReplacing(this.record)) yield* this.replaceRows(criteria);
      if (this.record.state === 'extending') yield* this.extendRows(criteria);
    } catch (error) {
      throw error === undefined ? new Error('PagedList: fetchPage failed, and gave no reason') : error;
    }
  }

  private *replaceRows(criteria: Criteria<T>): Loading<T, void> {
    const pages = yield* this.fetch(criteria, 1, criteria.hasLanded ? Math.max(this.rows.page, 1) : 1);
    this.change((rows) => {
      rows.clear();
      criteria.cursors.clear();
      for (const page of pages) this.append(criteria, page);
      for (const edit of this.edits) edit();
      this.landed = criteria;
      this.dataLoaded = criteria.hasLanded = true;
      this.dispatch({ type: 'land' });
      if (this.record.state !== 'extending') return;
      this.read.noteEnd(true);
      this.read.noteStart(false);
    });
  }

  /** A page that brings no new row is followed by the next, so that load-more always has something to show. */
  private *extendRows(criteria: Criteria<T>): Loading<T, void> {
    const { rows } = this;
    for (let count = 1; criteria.hasMore; count++) {
      const number = criteria.cursor === undefined ? Math.floor(rows.offset / criteria.perPage) + 1 : rows.page + 1;
      const [page] = yield* this.fetch(criteria, number, number);
      const { size } = rows;
      this.change(() => this.append(criteria, page));
      if (rows.size > size) break;
      if (criteria.hasMore && count > 2 * (size + rows.removed.size + 1) + (page.isExplicit ? EMPTY_PAGES : 0)) {
        misuse('PagedList', `${count} pages in a row brought no new row; does fetchPage use its page number or cursor?`);
      }
    }
  }

  private fetch(criteria: Criteria<T>, first: number, last: number): Loading<T, LoadedPage<T>[]> {
    this.rows.shiftsInFlight = 0;
    return fetchPages(criteria, first, last, (entities) => this.ids.ofAll(entities));
  }

  private append(criteria: Criteria<T>, page: LoadedPage<T>): void {
    criteria.hasMore = this.rows.append(page, criteria.perPage);
    criteria.cursor = page.nextCursor;
    criteria.cursors.add(lenientKeyOf([page.nextCursor]));
    this.lastPage = page.answer;
  }

  private checkUpdated(entities: T[], where: string, isFirstTime: boolean): void {
    check(where, "the result of a list's update", entities, anArray);
    // A write that shows a removed row again has restored it, so later pages may bring it.
    if (isFirstTime) for (const id of this.ids.ofAll(entities) ?? []) this.rows.removed.delete(id);
  }

  /** Makes the result of succeeded updates the loaded rows. */
  private rewrite(entities: T[]): void {
    const ids = this.ids.ofAll(entities);
    // With no ids there is no telling how far the pages that follow have moved.
    if (!ids && entities.length !== this.rows.size && this.criteria?.hasMore) this.read.invalidate();
    this.change((rows) => rows.rewrite(entities, ids));
  }
}
