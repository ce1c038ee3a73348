import { wrappedFunctions } from '../../engine/stack';
import { actApart } from '../../reactive/act';
import { Watchable } from '../../reactive/cells';
import type { Content, Model, Trigger } from '../../reads/model';
import { Read } from '../../reads/read';
import { onDispose } from '../../state/family';
import { viewOf, type RunState } from '../../state/view';
import { byNewerCall, RESET } from '../../support/causes';
import { isCancellation, misuse } from '../../support/errors';
import { lenientKeyOf, type Key } from '../../support/keys';
import { anArray, check } from '../../support/options';
import { trackLoads } from '../loader';
import { fetchPages, type LoadedPage, type Loading, type Page, type Source } from './fetch-pages';
import type { RowIds } from './row-ids';
import { Rows } from './rows';

/** What one `start` has asked for: the page size and `fetchPage`, and how far the paging has come. */
export interface Criteria<T> extends Source<T> {
  /**
   * Whether the first page for these criteria has been stored. Until then the list's rows, if any, are those of earlier criteria.
   */
  hasLanded: boolean;
  hasMore: boolean;
}

/** The member name under which a list's loads show in events and in `callsOf`. */
export const LOAD = 'loadPages';
/**
 * How many more pages in a row may bring no new row before the load fails, if the server explicitly says that more follow. A
 * server that filters its rows after paging can send many empty pages.
 */
const EMPTY_PAGES = 100;

/** What the load in flight has yet to do. */
interface Plan {
  /**
   * Whether the load has yet to replace all rows: with the first page for new criteria, or else with a new copy of each loaded
   * page.
   */
  replacesRows: boolean;
  /** Whether to load the next page, after any replacing. */
  addsPage: boolean;
  /** Whether an edit has shifted the server's rows while several numbered pages were being loaded again. See `noteShift`. */
  mayHaveGap?: boolean;
  /**
   * The list's earlier error, which stays on screen during a reload that the list has started by itself. Otherwise a list that is
   * invalidated again and again would show its error and a spinner by turns.
   */
  readonly lastingError?: unknown;
  /**
   * The calls of `insert` and `update` that were made during the load, to be made again on the rows that it brings, which may be
   * older.
   */
  readonly edits: { readonly id: Key; redo(): void }[];
}

/** Loads a list's pages into its rows. Call its methods inside `actApart`. */
export class Pager<T> implements Model {
  private readonly changes = new Watchable();
  readonly rows = new Rows<T>();
  readonly read: Read;
  /** The state of the calls that load pages. */
  readonly calls: RunState;
  criteria: Criteria<T> | undefined = undefined;
  /** The criteria that the rows were loaded for. They differ from `criteria` until the first page of new criteria arrives. */
  landed: Criteria<T> | undefined = undefined;
  dataLoaded = false;
  lastPage: Page<T> | undefined = undefined;
  plan: Plan | undefined = undefined;
  /** `'closing'` once `dispose` has reached the list and is waiting for `@mustFinish` calls, and `'closed'` after that wait. */
  life: 'open' | 'closing' | 'closed' = 'open';
  /**
   * Whether the rows are out of date, so that the next page might not follow on from them: a reload that was owed has failed, or
   * the app has assigned fewer rows to a list with no ids. `getNextPage` then reloads the rows first.
   */
  needsRefresh = false;
  /**
   * These resolve the promises that `startForApp` has returned: when the load ends, the criteria change, or the app starts
   * another load.
   */
  private readonly resolvers: (() => void)[] = [];
  private readonly loadPages: (criteria: Criteria<T>) => Promise<unknown>;
  private readonly lastingError = this.observable(() => this.plan?.lastingError);

  readonly content: Content = {
    inputs: () => [this.criteria, this.landed],
    loaded: () => (this.dataLoaded ? { input: this.landed, value: this.rows.results.entities } : undefined),
    check: (rows, where, isFirstTime) => this.checkUpdated(rows as T[], where, isFirstTime),
    store: (rows) => this.rewrite(rows as T[]),
    touch: () => this.change((rows) => rows.version++),
  };

  constructor(
    list: object,
    readonly ids: RowIds<T>,
  ) {
    this.read = new Read(list, this);
    this.loadPages = trackLoads(list, LOAD, 'PagedList: fetchPage', (criteria) => this.followPlan(criteria));
    const become = (life: typeof this.life) => () => this.change(() => (this.life = life));
    onDispose(list, become('closing'), become('closed'));
    this.calls = viewOf(wrappedFunctions.get(this.loadPages)!.ledger);
  }

  get error(): unknown {
    return this.calls.error === undefined ? this.lastingError() : this.calls.error;
  }

  /** Whether there are more pages, and the next is asked for by its number. An edit of the loaded rows may then shift it. */
  get isPagedByNumber(): boolean {
    return !!this.criteria?.hasMore && this.criteria.cursor === undefined;
  }

  /** Makes a getter observable. Its observers run again when `change` has altered its result. */
  observable<V>(get: () => V): () => V {
    return () => this.changes.read(get);
  }

  change<R>(change: (rows: Rows<T>) => R): R {
    return actApart(() => {
      const result = change(this.rows);
      this.changes.touch();
      return result;
    });
  }

  switchTo(criteria: Criteria<T> | undefined, clearData: boolean): void {
    this.change((rows) => {
      this.criteria = criteria;
      this.plan = undefined;
      if (criteria || clearData) rows.removed.clear();
      if (clearData) {
        rows.clear();
        this.dataLoaded = false;
        this.lastPage = undefined;
      }
      this.resolvePromises();
      this.read.switchInput(criteria ? byNewerCall() : { text: RESET, isNamed: true });
    });
  }

  refresh(): Promise<void> {
    return this.criteria ? this.startForApp('asked', true, false) : Promise.resolve();
  }

  getNextPage(): Promise<void> {
    const { criteria, plan } = this;
    if (plan) {
      plan.addsPage ||= this.hasData();
      return this.read.whenSettled();
    }
    if (this.hasData() && this.needsRefresh) return this.startForApp('asked', true, true);
    if (criteria?.hasMore) return this.startForApp('awaited', !criteria.hasLanded, criteria.hasLanded);
    // With no more pages, only a refresh can have failed, and a "Try again" button has to repeat that.
    return this.error === undefined ? Promise.resolve() : this.refresh();
  }

  /**
   * A row has been added, moved or removed on the server. A refresh in flight may read page 2 before that and page 1 afterwards.
   * Neither then has the row that moved between them, and if so, another refresh has to follow.
   */
  noteShift(): void {
    const { plan, criteria } = this;
    if (plan?.replacesRows && criteria?.hasLanded && criteria.cursor === undefined && this.rows.page > 1) plan.mayHaveGap = true;
  }

  hasData(): boolean {
    return !!this.criteria?.hasLanded;
  }

  /**
   * Reloads the rows, if the list has criteria. If that replaces a load of the next page, that page is fetched afterwards, so
   * that a click on "Load more" is not lost.
   */
  load(trigger: Trigger): void {
    if (this.criteria)
      this.start(trigger, { replacesRows: true, addsPage: !!this.plan?.addsPage, lastingError: this.error, edits: [] });
  }

  onEnd(ok: boolean, outcome: unknown, wasOwed: boolean): void {
    if (!ok && !isCancellation(outcome)) this.needsRefresh ||= wasOwed;
    else if (!ok && this.needsRefresh) this.read.owe('onReturn');
    this.change(() => (this.plan = undefined));
    this.resolvePromises();
  }

  onPostponed(): void {
    const { addsPage } = this.plan!;
    this.change(() => (this.plan = undefined));
    if (addsPage) this.start('awaited', { replacesRows: false, addsPage, edits: [] });
  }

  reset(): void {
    this.needsRefresh = false;
  }

  clear(): void {
    this.switchTo(undefined, true);
  }

  /**
   * The list's React component is on screen again. Taking it off screen may have cancelled a reload, or the first load of the
   * criteria, so this makes up for that load.
   */
  resume(): void {
    const lacksFirstPage = !!this.criteria && !this.hasData() && this.error === undefined;
    if (!this.plan && (lacksFirstPage || this.read.owed)) this.read.owe();
  }

  /**
   * Starts a load that the app has asked for. The promise never rejects. If an invalidation replaces the load, the promise waits
   * for the new one. If the app starts another load, it resolves at once.
   */
  private startForApp(trigger: Trigger, replacesRows: boolean, addsPage: boolean): Promise<void> {
    this.resolvePromises();
    const ended = new Promise<void>((resolve) => this.resolvers.push(resolve));
    this.start(trigger, { replacesRows, addsPage, edits: [] });
    return ended;
  }

  private resolvePromises(): void {
    for (const resolve of this.resolvers.splice(0)) resolve();
  }

  private start(trigger: Trigger, plan: Plan): void {
    const criteria = this.criteria!;
    const call = (): Promise<unknown> => {
      this.change(() => (this.plan = plan));
      return this.loadPages(criteria);
    };
    this.read.start(trigger, call, plan.replacesRows);
  }

  private *followPlan(criteria: Criteria<T>): Loading<T, void> {
    const plan = this.plan!;
    if (plan.replacesRows) yield* this.replaceRows(criteria, plan);
    if (plan.addsPage) yield* this.extendRows(criteria, plan);
  }

  private *replaceRows(criteria: Criteria<T>, plan: Plan): Loading<T, void> {
    const pages = yield* this.fetch(criteria, 1, criteria.hasLanded ? Math.max(this.rows.page, 1) : 1);
    const hasGap = plan.mayHaveGap && this.rows.hasGapIn(pages);
    this.change((rows) => {
      rows.clear();
      criteria.cursors.clear();
      for (const page of pages) this.append(criteria, page);
      for (const { redo } of plan.edits.splice(0)) redo();
      this.landed = criteria;
      this.dataLoaded = criteria.hasLanded = true;
      this.needsRefresh = plan.replacesRows = false;
      if (plan.addsPage) this.read.continueAsPartial();
      if (hasGap) this.read.invalidate();
    });
  }

  /**
   * Adds the next page to the rows. If it brings no new row, goes on to the following pages, so that "Load more" has something to
   * show. Throws after too many such pages.
   */
  private *extendRows(criteria: Criteria<T>, { edits }: Plan): Loading<T, void> {
    const { rows } = this;
    for (let count = 1; criteria.hasMore; count++) {
      const number = criteria.cursor === undefined ? Math.floor(rows.offset / criteria.perPage) + 1 : rows.page + 1;
      const [page] = yield* this.fetch(criteria, number, number);
      const { size } = rows;
      const ofMissingRows = edits.splice(0).filter(({ id }) => rows.find(id) === undefined);
      this.change(() => {
        this.append(criteria, page);
        for (const { redo } of ofMissingRows) redo();
      });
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
    // If a write shows a row again that `remove` had taken out, as an undo does, later pages may bring that row too.
    if (isFirstTime) for (const id of this.ids.ofAll(entities) ?? []) this.rows.removed.delete(id);
  }

  /** Stores `entities` as the loaded rows. They are the old rows with the updates of `@optimistic` writes that have succeeded. */
  private rewrite(entities: T[]): void {
    const ids = this.ids.ofAll(entities);
    const { criteria, rows, isPagedByNumber } = this;
    // With no ids there is no telling how far a write has shifted the pages that follow, so reload.
    if (!ids && criteria?.hasMore && (entities.length !== rows.size || (isPagedByNumber && rows.isReorderedIn(entities))))
      this.read.invalidate();
    this.change(() => rows.rewrite(entities, ids, isPagedByNumber));
  }
}
