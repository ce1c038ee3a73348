import { EventEmitter, once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer, text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { books as classics, type Book } from './books';

export interface Settings {
  /** The typical time of an answer in ms. Each takes from half to one and a half times this. */
  latency: number;
  /** The share of requests that get a 503, from 0 to 1. */
  failureRate: number;
}

export interface Status extends Settings {
  served: number;
  /** Rises with each change to the books. */
  version: number;
}

export interface Counts {
  requests: number;
  aborted: number;
  open: number;
  mostAtOnce: number;
}

interface Reply {
  status?: number;
  headers?: Record<string, string>;
  body: unknown;
}

/** In lower case, without accents. */
function plain(words: string): string {
  return words.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}

/** A book's place in the catalogue: first the added books, newest first, and then the classics. */
function placeOf({ id }: Book): number {
  return id > classics.length ? -id : id;
}

/** The book API of the samples, with uneven latency and a count of what it sees. */
export class BookServer {
  readonly settings: Settings;
  readonly counts: Record<string, Counts> = {};
  readonly books = structuredClone(classics);
  private readonly changes = new EventEmitter();
  private readonly http = createServer((request, response) => this.handle(request, response));
  private lastId = classics.length;
  private version = 0;
  private reportReadyAt: number | undefined;

  constructor(settings: Partial<Settings> = {}) {
    this.settings = { latency: 40, failureRate: 0, ...settings };
  }

  /** Listens on a free loopback port, and resolves to the API's address. */
  async listen(): Promise<string> {
    await once(this.http.listen(0, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${(this.http.address() as AddressInfo).port}/api`;
  }

  close(): void {
    this.http.close().closeAllConnections();
  }

  /** Resolves once the counts of a route pass the test. */
  async until(route: string, test: (counts: Counts) => boolean): Promise<void> {
    while (!this.counts[route] || !test(this.counts[route])) await once(this.changes, 'change');
  }

  private readonly routes: Record<string, (query: URLSearchParams, body: Buffer) => Reply> = {
    search: (query) => {
      const words = plain(query.get('text') ?? '').split(/\s+/);
      return {
        body: this.books.filter(({ title, author }) => words.every((word) => plain(`${title} ${author}`).includes(word))),
      };
    },
    book: (query) => {
      const book = this.find(query.get('id'));
      return book ? { body: book } : { status: 404, body: 'No such book' };
    },
    books: (query) => ({ body: query.getAll('id').flatMap((id) => this.find(id) ?? []) }),
    // The cursor is the place of the last book sent. With page numbers, a deletion between two pages would skip a book.
    page: (query) => {
      const [perPage, genre] = [Number(query.get('perPage')), query.get('genre')];
      const matches = this.books.filter((book) => !genre || book.genre === genre);
      const rest = matches.filter((book) => placeOf(book) > Number(query.get('cursor') || -Infinity));
      const entities = rest.slice(0, perPage);
      const nextCursor = rest.length > perPage ? String(placeOf(entities.at(-1)!)) : null;
      return { body: { entities, total: matches.length, nextCursor } };
    },
    // Newest first. The cursor is the id of the last book sent. Pages are as long as the server likes.
    feed: (query) => {
      const rest = this.books.filter(({ id }) => id < Number(query.get('cursor') || Infinity)).sort((a, b) => b.id - a.id);
      const entities = rest.slice(0, 3 + (rest.length % 2));
      return { body: { entities, nextCursor: rest.length > entities.length ? String(entities.at(-1)!.id) : null } };
    },
    save: (_query, body) => this.patch(body, 'title'),
    favourite: (_query, body) => this.patch(body, 'isFavourite'),
    note: (_query, body) => this.patch(body, 'note'),
    // A book that is sent again, because the answer was lost, is known by its key.
    add: (_query, body) => {
      const given = JSON.parse(String(body)) as Book;
      const known = given.key && this.books.find(({ key }) => key === given.key);
      if (known) return { body: known };
      this.version++;
      this.books.unshift({ ...given, id: ++this.lastId });
      return { body: this.books[0] };
    },
    remove: (_query, body) => {
      const book = this.find((JSON.parse(String(body)) as Book).id);
      this.version++;
      return { body: book ? this.books.splice(this.books.indexOf(book), 1) : [] };
    },
    upload: (_query, body) => ({ body: { received: body.length } }),
    // Refuses for a second from when it is first asked.
    report: () => {
      const wait = (this.reportReadyAt ??= performance.now() + 1000) - performance.now();
      if (wait <= 0) return { body: { books: this.books.length } };
      return { status: 429, headers: { 'retry-after': String(Math.ceil(wait / 1000)) }, body: 'Too many requests' };
    },
  };

  private status(): Status {
    const served = Object.values(this.counts).reduce((sum, { requests }) => sum + requests, 0);
    return { ...this.settings, served, version: this.version };
  }

  private find(id: unknown) {
    return this.books.find((book) => book.id === Number(id));
  }

  private patch(body: Buffer, field: keyof Book): Reply {
    const given = JSON.parse(String(body)) as Book;
    const book = this.find(given.id);
    this.version++;
    return book ? { body: Object.assign(book, { [field]: given[field] }) } : { status: 404, body: 'No such book' };
  }

  /** Answers a request for `/api/…`. The demo calls it from its own web server. */
  async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { pathname, searchParams } = new URL(request.url ?? '/', 'http://localhost');
    const route = pathname.replace('/api/', '');
    let reply: Reply = { status: 404, body: 'No such route' };
    try {
      if (route === 'settings') reply = { body: Object.assign(this.settings, JSON.parse((await text(request)) || '{}')) };
      else if (route === 'status') reply = { body: this.status() };
      else if (Object.hasOwn(this.routes, route)) {
        this.count(route, response);
        const body = await buffer(request);
        await sleep(this.latencyOf(searchParams), undefined, { ref: false });
        const fails = Math.random() < this.settings.failureRate;
        reply = fails ? { status: 503, body: 'The server is unavailable' } : this.routes[route](searchParams, body);
      }
    } catch (error) {
      reply = { status: 400, body: String(error) };
    }
    response
      .writeHead(reply.status ?? 200, { 'content-type': 'application/json', ...reply.headers })
      .end(JSON.stringify(reply.body));
  }

  /** A short search takes longest, so that old answers would overtake new ones. */
  private latencyOf(query: URLSearchParams): number {
    const length = query.get('text')?.length;
    return this.settings.latency * (length === undefined ? 0.5 + Math.random() : Math.max(1, 5 - length));
  }

  private count(route: string, response: ServerResponse): void {
    const counts = (this.counts[route] ??= { requests: 0, aborted: 0, open: 0, mostAtOnce: 0 });
    counts.requests++;
    counts.mostAtOnce = Math.max(counts.mostAtOnce, ++counts.open);
    this.changes.emit('change');
    response.on('close', () => {
      counts.open--;
      if (!response.writableEnded) counts.aborted++;
      this.changes.emit('change');
    });
  }
}
