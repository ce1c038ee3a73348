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
    const response = await fetch(`${address}/${path}`, { signal, headers, ...(body === undefined ? {} : post(body)) });
    const answer: unknown = await response.json();
    if (response.ok) return answer as T;
    const seconds = response.headers.get('retry-after');
    throw new HttpError(String(answer), response.status, seconds ? Number(seconds) * 1000 : undefined);
  }

  return {
    search: (text: string, signal?: AbortSignal) => request<Book[]>(`search?text=${encodeURIComponent(text)}`, signal),
    book: (id: number, signal?: AbortSignal) => request<Book>(`book?id=${id}`, signal),
    books: (ids: number[], signal?: AbortSignal) => request<Book[]>(`books?id=${ids.join('&id=')}`, signal),
    page: (genre: string, page: number, perPage: number, signal?: AbortSignal) =>
      request<{ entities: Book[]; total: number }>(
        `page?genre=${encodeURIComponent(genre)}&page=${page}&perPage=${perPage}`,
        signal,
      ),
    feed: (cursor = '', signal?: AbortSignal) =>
      request<{ entities: Book[]; nextCursor: string | null }>(`feed?cursor=${cursor}`, signal),
    status: (signal?: AbortSignal) => request<Status>('status', signal),
    save: (id: number, title: string, signal?: AbortSignal) => request<Book>('save', signal, { id, title }),
    favourite: (id: number, isFavourite: boolean) => request<Book>('favourite', undefined, { id, isFavourite }),
    add: (book: Book) => request<Book>('add', undefined, book),
    remove: (id: number) => request<unknown>('remove', undefined, { id }),
    note: (id: number, note: string) => request<Book>('note', undefined, { id, note }),
    upload: (part: Blob | string, signal?: AbortSignal) => request<{ received: number }>('upload', signal, part),
    report: (signal?: AbortSignal) => request<{ books: number }>('report', signal),
    configure: (settings: Partial<Settings>) => request<unknown>('settings', undefined, settings),
  };
}

export type Api = ReturnType<typeof createApi>;
