import type { Book } from './books';

export class HttpError extends Error {
  constructor(
    message: string,
    readonly status: number,
    readonly retryAfterMs: number | undefined,
  ) {
    super(message);
  }
}

/** A plain `fetch` client for the sample server. It knows nothing of the toolkit. */
export function createApi(address: string, token?: string) {
  const headers = token ? { authorization: `Bearer ${token}` } : undefined;

  async function request<T>(path: string, signal?: AbortSignal, body?: unknown): Promise<T> {
    const post = body === undefined ? {} : { method: 'POST', body: JSON.stringify(body), keepalive: true };
    const response = await fetch(`${address}/${path}`, { signal, headers, ...post });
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
    status: (signal?: AbortSignal) => request<{ served: number }>('status', signal),
    save: (id: number, title: string, signal?: AbortSignal) => request<Book>('save', signal, { id, title }),
    favourite: (id: number, isFavourite: boolean) => request<Book>('favourite', undefined, { id, isFavourite }),
    add: (book: Book) => request<Book>('add', undefined, book),
    remove: (id: number) => request<unknown>('remove', undefined, { id }),
    note: (id: number, note: string) => request<Book>('note', undefined, { id, note }),
    upload: (part: string, signal?: AbortSignal) => request<{ received: number }>('upload', signal, part),
    report: (signal?: AbortSignal) => request<{ books: number }>('report', signal),
    configure: (settings: { latency: number; failureRate: number }) => request<unknown>('settings', undefined, settings),
  };
}

export type Api = ReturnType<typeof createApi>;
