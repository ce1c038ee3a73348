import { mustFinish, optimistic, stoppable } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';
import type { Draft } from './drafts';
import type { Outbox } from './outbox';
import type { Reads } from './reads';

export class Writes {
  constructor(
    private readonly api: Api,
    private readonly outbox: Outbox,
    private readonly reads: Reads,
  ) {}

  @mustFinish()
  @optimistic({
    apply(this: Writes, change, { id }: Book, isFavourite: boolean) {
      change.set(this.reads.changes.stars, id, isFavourite);
      change.affects(this.reads.catalogue, 'reload');
    },
    confirm(this: Writes, change, saved: Book) {
      change.remove(this.reads.changes.stars, saved.id);
      this.reads.show(saved);
    },
  })
  async star({ id, title }: Book, isFavourite: boolean) {
    return this.outbox.send(`${isFavourite ? 'star' : 'unstar'} “${title}”`, (signal) =>
      this.api.favourite(id, isFavourite, signal),
    );
  }

  @mustFinish()
  @optimistic({
    apply(this: Writes, change, { id }: Book) {
      change.add(this.reads.changes.deleted, id);
    },
  })
  async remove({ id, title }: Book) {
    await this.outbox.send(`delete “${title}”`, (signal) => this.api.remove(id, signal));
  }

  // The failures of these two go to `Drafts`, which keeps the text.
  @mustFinish()
  @optimistic({
    apply(this: Writes, change, { book }: Draft) {
      change.add(this.reads.changes.added, book, 0);
    },
    confirm(this: Writes, change, saved: Book, { book }: Draft) {
      change.remove(this.reads.changes.added, book);
      this.reads.showNew(saved);
    },
  })
  async add({ action, book }: Draft) {
    return this.outbox.send(action, (signal) => this.api.add(book, signal));
  }

  @mustFinish()
  @stoppable()
  async edit(route: 'save' | 'note', { action, book }: Draft, text: string) {
    this.reads.show(await this.outbox.send(action, (signal) => this.api[route](book.id, text, signal)));
  }
}
