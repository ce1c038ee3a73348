import { misuse } from '../../support/errors';
import { firstValueOf, isValueSource, type ValueSource } from '../../support/first-value';
import type { Key } from '../../support/keys';
import { aCount, check } from '../../support/options';
import { abortWith } from '../../support/signals';
import { noop, show } from '../../support/values';
import { act } from '../../reactive/act';
import { cancelPromise } from '../../engine/promises';
import { currentRun } from '../../api/current-run';

export interface Page<T> {
  entities: readonly T[];
  /** The number of rows in the whole list, if the server knows it. */
  total?: number;
  /** If given, it must be the page that was asked for. */
  page?: number;
}

/** A page that has been checked, with the id of each row if the list has ids. */
export interface LoadedPage<T> extends Page<T> {
  page: number;
  isLast: boolean;
  ids: Key[] | undefined;
}

/** A generator body that waits for pages. */
export type Loading<T, Result> = Generator<Promise<Page<T>>, Result, Page<T>>;

/** Gets one page, counted from 1. Of an observable, the first value is taken. */
export type FetchPage<T> = (page: number, perPage: number, signal: AbortSignal) => PromiseLike<Page<T>> | ValueSource<Page<T>>;

/** How many pages a refresh asks for at once. */
const PARALLEL_PAGES = 6;

/** Asks for a page, and checks what comes back. */
async function requestPage<T>(fetchPage: FetchPage<T>, page: number, perPage: number, signal: AbortSignal): Promise<Page<T>> {
  const where = `PagedList, page ${page}`;
  if (signal.aborted) throw signal.reason;
  const given = fetchPage(page, perPage, signal);
  const result = isValueSource(given)
    ? firstValueOf(given as ValueSource<Page<T>>, `${where}: the observable completed without a page`)
    : given;
  const cancel = (): void => act(cancelPromise, result, signal.reason);
  if (signal.aborted) cancel();
  else signal.addEventListener('abort', cancel);
  const answer = await (result as PromiseLike<Page<T>>);
  if (!Array.isArray(answer?.entities)) misuse(where, `the answer has no \`entities\` array; it is ${show(answer)}`);
  if ((answer.page ?? page) !== page) misuse(where, `the answer is for page ${show(answer.page)}`);
  check(where, 'total', answer.total ?? 0, aCount(0));
  return answer;
}

/** Gets the pages from `first` to `last`, or to the end of the list if that comes sooner. */
export function* fetchPages<T>(
  fetchPage: FetchPage<T>,
  perPage: number,
  first: number,
  last: number,
  idsOf: (entities: readonly T[]) => Key[] | undefined,
): Loading<T, LoadedPage<T>[]> {
  const pages: LoadedPage<T>[] = [];
  const pending: Promise<Page<T>>[] = [];
  const { signal } = currentRun();
  // A controller of our own, to abort the other requests when one fails or turns out to be the last.
  const controller = new AbortController();
  signal.addEventListener('abort', () => abortWith(controller, signal.reason));
  try {
    for (let page = first; page <= last; page++) {
      while (pending.length < PARALLEL_PAGES && page + pending.length <= last) {
        const request = requestPage(fetchPage, page + pending.length, perPage, controller.signal);
        request.catch(noop);
        pending.push(request);
      }
      const { entities, total } = yield pending.shift()!;
      const isLast = entities.length < perPage || page * perPage >= (total ?? Infinity);
      pages.push({ entities, total: total ?? undefined, page, isLast, ids: idsOf(entities) });
      if (isLast) break;
    }
    return pages;
  } finally {
    if (pending.length) controller.abort();
  }
}
