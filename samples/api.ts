import type { Book } from './books';
import type { Settings, Status } from './server';

export class HttpError extends Error {
  constructor(
    message: string,
    readonly status: number,
    readonly retryAfterMs: number | undefined,
  ) {
    super(message);
  }
}

/** False if the server has refused the request itself, as with a 404. */
export function isWorthRetrying(error: unknown) {
  return !(error instanceof HttpError) || error.status >= 500;
}

export function isNotFound(error: unknown) {
  return error instanceof HttpError && error.status === 404;
}

/** `fetch` rejects with a TypeError when the network fails, in words that differ between browsers. */
function explain(cause: unknown): never {
  throw cause instanceof TypeError ? new Error('The server cannot be reached', { cause }) : cause;
}

function post(value: unknown): RequestInit {
  const body = value instanceof Blob ? value : JSON.stringify(value);
  // A request with `keepalive` outlives its page, but browsers refuse one of over 64 KB.
  return { method: 'POST', body, keepalive: typeof body === 'string' && body.length < 16_000 };
}

/** A plain `fetch` client for the sample server. It knows nothing of the toolkit. */
export function createApi(address: string, token?: string, isOnline = () => true) {
  const headers = token ? { authorization: `Bearer ${token}` } : undefined;

  async function request<T>(path: string, signal?: AbortSignal, body?: unknown): Promise<T> {
    if (!isOnline()) throw new Error('You are offline');
    const response = await fetch(`${address}/${path}`, { signal, headers, ...(body === undefined ? {} : post(body)) }).catch(
      explain,
    );
    const answer: unknown = await response.json();
    if (response.ok) return answer as T;
    const seconds = response.headers.get('retry-after');
    throw new HttpError(String(answer), response.status, seconds ? Number(seconds) * 1000 : undefined);
  }

  return {
    search: (text: string, signal?: AbortSignal) => request<Book[]>(`search?text=${encodeURIComponent(text)}`, signal),
    book: (id: number, signal?: AbortSignal) => request<Book>(`book?id=${id}`, signal),
    books: (ids: number[], signal?: AbortSignal) => request<Book[]>(`books?id=${ids.join('&id=')}`, signal),
    page: (genre: string, perPage: number, cursor = '', signal?: AbortSignal) =>
      request<{ entities: Book[]; total: number; nextCursor: string | null }>(
        `page?genre=${encodeURIComponent(genre)}&perPage=${perPage}&cursor=${cursor}`,
        signal,
      ),
    feed: (cursor = '', signal?: AbortSignal) =>
      request<{ entities: Book[]; nextCursor: string | null }>(`feed?cursor=${cursor}`, signal),
    status: (signal?: AbortSignal) => request<Status>('status', signal),
    save: (id: number, title: string, signal?: AbortSignal) => request<Book>('save', signal, { id, title }),
    favourite: (id: number, isFavourite: boolean, signal?: AbortSignal) =>
      request<Book>('favourite', signal, { id, isFavourite }),
    add: (book: Book, signal?: AbortSignal) => request<Book>('add', signal, book),
    remove: (id: number, signal?: AbortSignal) => request<unknown>('remove', signal, { id }),
    note: (id: number, note: string, signal?: AbortSignal) => request<Book>('note', signal, { id, note }),
    upload: (part: Blob | string, signal?: AbortSignal) => request<{ received: number }>('upload', signal, part),
    report: (signal?: AbortSignal) => request<{ books: number }>('report', signal),
    configure: (settings: Partial<Settings>) => request<unknown>('settings', undefined, settings),
  };
}

export type Api = ReturnType<typeof createApi>;
