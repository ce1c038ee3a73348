// Batching, caching and a Retry-After, against a real server: npm run sample:batching
import { setTimeout as sleep } from 'node:timers/promises';
import { batch, cache, currentRun, fresh, retry, type RunTracker } from 'underway';
import { HttpError, type Api } from './api';
import type { Book } from './books';
import { runSample } from './run-sample';

class Library {
  constructor(private readonly api: Api) {}

  @cache({ ttl: 60_000 })
  @batch({ many: 'getBooks', keyOf: (book: Book) => book.id, wait: 50, maxSize: 20 })
  async getBook(id: number) {
    return this.api.book(id, currentRun().signal);
  }

  getBooks(ids: number[], run: RunTracker) {
    return this.api.books(ids, run.signal);
  }

  @retry({
    attempts: 3,
    when: (error) => error instanceof HttpError && error.status === 429,
    delay: (_attempt, error: HttpError) => error.retryAfterMs ?? 100,
    onRetry: (error: HttpError) => console.log(`  ${error.status}, Retry-After ${error.retryAfterMs} ms`),
  })
  async getReport() {
    return this.api.report(currentRun().signal);
  }
}

void runSample({}, async (api, server) => {
  const library = new Library(api);
  const requests = () => (server.counts.book?.requests ?? 0) + (server.counts.books?.requests ?? 0);

  console.log('Fifty getBook calls, scattered over 20 ms');
  const books = await Promise.all(Array.from({ length: 50 }, (_, i) => sleep((i * 7) % 20).then(() => library.getBook(i + 1))));
  console.log(`  ${new Set(books.map((book) => book.id)).size} books in ${requests()} requests`);

  console.log('Book 1 is renamed on the server');
  await api.save(1, 'A new title');
  console.log(`  cached: ${(await library.getBook(1)).title}`);
  console.log(`  fresh: ${(await fresh(() => library.getBook(1))).title}`);
  console.log(`  cached again: ${(await library.getBook(1)).title}`);

  console.log('A report that the server is not ready to give');
  const start = performance.now();
  await library.getReport();
  console.log(`  done after ${server.counts.report.requests} requests and ${Math.round(performance.now() - start)} ms`);
});
