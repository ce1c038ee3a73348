import { currentRun } from '../../api/current-run';
import { cancelPromise } from '../../engine/promises';
import { actApart } from '../../reactive/act';
import { currentLoad } from '../../reads/loads';
import { cancellation } from '../../support/causes';
import { misuse } from '../../support/errors';
import { firstValueOf, isValueSource, type ValueSource } from '../../support/first-value';
import { lenientKeyOf, type Key } from '../../support/keys';
import { aBoolean, aCount, check } from '../../support/options';
import { abortWith } from '../../support/signals';
import { noop, show } from '../../support/values';
import { refuseSwallowed } from '../loader';

/** One answer of the server, as `fetchPage` gives it. `T` is a row. */
export interface Page<T> {
  /** The rows of this page. */
  entities: readonly T[];
  /** The number of rows in the whole list, if the server knows it. */
  total?: number;
  /** The number of this page. If the server gives one, it must be the number that was asked for. */
  page?: number;
  /** The cursor to pass to `fetchPage` for the next page. `null` means that this page is the last. */
  nextCursor?: unknown;
  /** Whether another page follows. Without this or a cursor, a page with fewer than `perPage` rows is taken for the last. */
  hasMore?: boolean;
}

/** A page from the server that has passed validation, with the id of each row if the list has an `id` option. */
export interface LoadedPage<T> extends Page<T> {
  page: number;
  isLast: boolean;
  /** Whether `isLast` comes from the server's `hasMore` or `nextCursor`, rather than being inferred from the number of rows. */
  isExplicit: boolean;
  /** The object that `fetchPage` resolved to, unchanged, with any extra properties that the server sent. */
  answer: Page<T>;
  ids: Key[] | undefined;
}

/** The type of a generator that loads pages: it yields the promise of each page, and is resumed with the page. */
export type Loading<T, Result> = Generator<Promise<Page<T>>, Result, Page<T>>;

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a cursor that the user has not typed must fit their API
type CursorOf<P extends Page<unknown>> = unknown extends P['nextCursor'] ? any : NonNullable<P['nextCursor']>;

/** Gets one page, counted from 1. `cursor` is the `nextCursor` of the page before. Of an observable, the first value is taken. */
export type FetchPage<T, P extends Page<T> = Page<T>> = (
  page: number,
  perPage: number,
  signal: AbortSignal,
  cursor?: CursorOf<P>,
) => PromiseLike<P> | ValueSource<P>;

/** What a list needs in order to fetch more pages for its current criteria. */
export interface Source<T> {
  readonly perPage: number;
  readonly fetchPage: FetchPage<T>;
  /**
   * The `nextCursor` of the last page that was added to the list. Undefined if the server pages by number instead of by cursor.
   */
  cursor: unknown;
  /** The `nextCursor` of every page in the list, as keys, to detect a server whose cursors go round in a circle. */
  readonly cursors: Set<Key>;
}

/**
 * How many pages a refresh requests in parallel. With cursors it requests one at a time, as each needs the previous page's
 * cursor.
 */
const PARALLEL_PAGES = 6;

/**
 * Calls `fetchPage` for one page, and validates the answer. While the request is in flight, its promise is kept in `unanswered`,
 * so that an abort can cancel it.
 */
async function requestPage<T>(
  { fetchPage, perPage }: Source<T>,
  page: number,
  cursor: unknown,
  signal: AbortSignal,
  unanswered: Set<unknown>,
): Promise<Page<T>> {
  const where = `PagedList, page ${page}`;
  const load = currentLoad();
  if (signal.aborted) throw signal.reason;
  const given = cursor === undefined ? fetchPage(page, perPage, signal) : fetchPage(page, perPage, signal, cursor);
  const result = isValueSource(given)
    ? firstValueOf(given as ValueSource<Page<T>>, `${where}: the observable completed without a page`)
    : given;
  if (signal.aborted) actApart(cancelPromise, result, signal.reason);
  else unanswered.add(result);
  const answer = await Promise.resolve(result as PromiseLike<Page<T>>).finally(() => unanswered.delete(result));
  refuseSwallowed(load, given, answer);
  if (!Array.isArray(answer?.entities)) misuse(where, `the answer has no \`entities\` array; it is ${show(answer)}`);
  if ((answer.page ?? page) !== page) misuse(where, `the answer is for page ${show(answer.page)}`);
  check(where, 'total', answer.total ?? 0, aCount(0));
  check(where, 'hasMore', answer.hasMore ?? false, aBoolean);
  if (cursor === undefined || answer.hasMore === false) return answer;
  if (answer.hasMore && answer.nextCursor === undefined) misuse(where, 'it has more, but no nextCursor');
  return answer;
}

function describePage<T>(answer: Page<T>, page: number, perPage: number, cursor: unknown): Omit<LoadedPage<T>, 'ids'> {
  const { entities, total } = answer;
  const hasMore = answer.hasMore ?? undefined;
  // If this page was requested with a cursor, a missing `nextCursor` means the same as `null`: this is the last page.
  const nextCursor = cursor === undefined ? answer.nextCursor : (answer.nextCursor ?? null);
  const isExplicit = hasMore !== undefined || nextCursor !== undefined;
  const isLast = isExplicit
    ? hasMore === false || nextCursor === null
    : entities.length < perPage || page * perPage >= (total ?? Infinity);
  return { entities, total: total ?? undefined, page, nextCursor, isLast, isExplicit, answer };
}

/** Gets the pages from `first` to `last`, or to the end of the list if that comes sooner. */
export function* fetchPages<T>(
  source: Source<T>,
  first: number,
  last: number,
  idsOf: (entities: readonly T[]) => Key[] | undefined,
): Loading<T, LoadedPage<T>[]> {
  const pages: LoadedPage<T>[] = [];
  const pending: Promise<Page<T>>[] = [];
  const cursors = new Set<Key>();
  const { signal } = currentRun();
  let cursor = first > 1 ? source.cursor : undefined;
  const atOnce = source.cursor === undefined ? PARALLEL_PAGES : 1;
  // The requests get a separate controller, so that those still in flight can be aborted when one page fails or turns out to be
  // the last, without aborting the whole run.
  const controller = new AbortController();
  const abort = (): void => abortWith(controller, signal.reason);
  signal.addEventListener('abort', abort);
  const unanswered = new Set<unknown>();
  // One abort listener cancels all the requests. With one for each page, plus those that the app's `fetchPage` adds, the signal
  // could have more than ten, and Node would warn of a leak.
  controller.signal.addEventListener('abort', () => {
    for (const result of unanswered) actApart(cancelPromise, result, controller.signal.reason);
  });
  try {
    for (let page = first; page <= last; page++) {
      while (pending.length < atOnce && page + pending.length <= last) {
        const request = requestPage(source, page + pending.length, cursor, controller.signal, unanswered);
        request.catch(noop);
        pending.push(request);
      }
      const loaded = describePage(yield pending.shift()!, page, source.perPage, cursor);
      const key = lenientKeyOf([loaded.nextCursor]);
      if (!loaded.isLast && cursor !== undefined && (cursors.has(key) || (first > 1 && source.cursors.has(key)))) {
        const whose =
          loaded.nextCursor === cursor ? 'the one that it was asked with' : "an earlier page's; end the list with null";
        misuse(`PagedList, page ${page}`, `its nextCursor is ${whose}`);
      }
      cursors.add(key);
      pages.push({ ...loaded, ids: idsOf(loaded.entities) });
      if (loaded.isLast) break;
      cursor = loaded.nextCursor;
    }
    signal.removeEventListener('abort', abort);
    return pages;
  } finally {
    // Abort with a cancellation as the reason. Otherwise a decorated member that was given the signal would report a failure.
    if (pending.length) abortWith(controller, cancellation('PagedList: fetchPage', { text: 'its page is no longer needed' }));
  }
}
