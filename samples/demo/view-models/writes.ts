import { mustFinish, optimistic, stoppable, type Change } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';
import type { Draft } from './drafts';
import type { Outbox } from './outbox';
import type { Reads } from './reads';

/** For the new book, and then for the server's answer. By its key, a row that a load has brought meanwhile is not shown twice. */
function showFirst({ catalogue, feed }: Reads, change: Change, book: Book) {
  const update = (books: readonly Book[]) => [book, ...books.filter(({ key }) => key !== book.key)];
  if (!catalogue.genre || catalogue.genre === book.genre) change(catalogue.list, update);
  change(feed.list, update);
}

export class Writes {
  constructor(
    private readonly api: Api,
    private readonly outbox: Outbox,
    private readonly reads: Reads,
  ) {}

  @mustFinish()
  @optimistic({
    apply(this: Writes, change, { id }: Book, isFavourite: boolean) {
      change(this.reads.catalogue.list, (books) => books.map((book) => (book.id === id ? { ...book, isFavourite } : book)));
      change.affects(this.reads.catalogue, 'reload');
    },
  })
  async star({ id, title }: Book, isFavourite: boolean) {
    await this.outbox.send(`${isFavourite ? 'star' : 'unstar'} “${title}”`, () => this.api.favourite(id, isFavourite));
  }

  @mustFinish()
  @optimistic({
    apply(this: Writes, change, { id }: Book) {
      const { catalogue, feed, search, selection } = this.reads;
      const update = (books: readonly Book[]) => books.filter((book) => book.id !== id);
      change(catalogue.list, update);
      change(feed.list, update);
      change(search.results, update);
      if (selection.picked?.id === id) change(selection, { picked: undefined });
    },
  })
  async remove({ id, title }: Book) {
    await this.outbox.send(`delete “${title}”`, () => this.api.remove(id));
  }

  // The failures of these two go to `Drafts`, which keeps the text.
  @mustFinish()
  @optimistic({
    apply(this: Writes, change, { book }: Draft) {
      showFirst(this.reads, change, book);
    },
    confirm(this: Writes, change, book: Book) {
      showFirst(this.reads, change, book);
    },
  })
  async add({ action, book }: Draft) {
    return this.outbox.send(action, () => this.api.add(book));
  }

  @mustFinish()
  @stoppable()
  async edit(route: 'save' | 'note', { action, book, text }: Draft) {
    this.reads.show(await this.outbox.send(action, () => this.api[route](book.id, text)));
  }
}
