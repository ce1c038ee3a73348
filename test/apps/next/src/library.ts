import { cache, jitter, resource, retry } from 'underway';

const book = (title: string): Book => ({ id: 1, title });

/** A store with no I/O, so that all it does is part of a prerender. */
export class Library {
  private attempts = 0;
  ensured = resource(
    () => 1,
    async () => book('ensured'),
  );
  reloaded = resource(
    () => 1,
    async () => book('reloaded'),
  );
  polled = resource(
    () => 1,
    async () => book('polled'),
    { every: 50 },
  );

  @cache() async cached() {
    return book('cached');
  }

  @retry({ attempts: 2, delay: 0 }) async retried() {
    return this.secondTime('retried');
  }

  @cache({ ttl: 1000 }) async expiring() {
    return book('expiring');
  }

  @jitter(5) @retry(2) async jittered() {
    return this.secondTime('jittered');
  }

  private secondTime(title: string) {
    if (this.attempts++ % 2 === 0) throw new Error('Not yet');
    return book(title);
  }
}

export async function timeless() {
  const library = new Library();
  await library.reloaded.reload();
  const books = [
    await library.cached(),
    await library.cached(),
    await library.ensured.ensure(),
    library.reloaded.value,
    await library.retried(),
  ];
  return books.map((each) => each?.title).join();
}

export async function timed() {
  const library = new Library();
  return [await library.expiring(), await library.polled.ensure(), await library.jittered()].map(({ title }) => title).join();
}
