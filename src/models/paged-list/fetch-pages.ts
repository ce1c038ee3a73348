import { misuse } from '../../support/errors';
import type { Key } from '../../support/keys';
import { aCount, check } from '../../support/options';
import { abortWith } from '../../support/signals';
import { hasMethod, noop, show } from '../../support/values';
import { act } from '../../reactive/act';
import { cancelPromise } from '../../engine/promises';
import { currentRun } from '../../api/current-run';
import type { Observer } from './observable';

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

interface PageSource<T> {
  subscribe(observer: Observer<Page<T>>): { unsubscribe(): void };
}

/** Gets one page, counted from 1. Of an observable, the first value is taken. */
export type FetchPage<T> = (page: number, perPage: number, signal: AbortSignal) => PromiseLike<Page<T>> | PageSource<T>;

/** How many pages a refresh asks for at once. */
const PARALLEL_PAGES = 6;

function firstValueOf<T>(source: PageSource<T>, signal: AbortSignal, where: string): Promise<Page<T>> {
  let unsubscribe = noop;
  const first = new Promise<Page<T>>((resolve, reject) => {
    const subscription = source.subscribe({
      next: resolve,
      error: reject,
      complete: () => reject(new TypeError(`${where}: the observable completed without a page`)),
    });
    unsubscribe = () => subscription.unsubscribe();
  });
  if (signal.aborted) unsubscribe();
  signal.addEventListener('abort', unsubscribe);
  return first.finally(unsubscribe);
}

/** Asks for a page, and checks what comes back. */
async function requestPage<T>(fetchPage: FetchPage<T>, page: number, perPage: number, signal: AbortSignal): Promise<Page<T>> {
  const where = `PagedList, page ${page}`;
  if (signal.aborted) throw signal.reason;
  const result = fetchPage(page, perPage, signal);
  signal.addEventListener('abort', () => act(cancelPromise, result, signal.reason));
  const answer = await (hasMethod(result, 'subscribe')
    ? firstValueOf(result as PageSource<T>, signal, where)
    : (result as PromiseLike<Page<T>>));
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
