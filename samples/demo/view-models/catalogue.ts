import { makeAutoObservable } from 'mobx';
import {
  coalesce,
  currentRun,
  invalidate,
  limit,
  mustFinish,
  optimistic,
  own,
  PagedList,
  poll,
  stoppable,
  trackAsync,
} from 'underway';
import type { Change } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';
import { toast } from './toasts';

/** For the draft, and then for the server's answer. By its key, a row that a load has brought meanwhile is not shown twice. */
function showFirst(this: CatalogueVm, change: Change, book: Book) {
  change(this.list, (books) => [book, ...books.filter(({ key }) => key !== book.key)]);
}

export class CatalogueVm {
  readonly list = own(this, new PagedList<Book>({ id: 'id' }));
  readonly polling = own(
    this,
    poll(() => this.list.state.inFlight || invalidate(this.list), { every: 3000 }),
  );
  /** Undefined until a shelf is chosen; '' is all of them. */
  genre: string | undefined = undefined;
  private drafts = 0;

  constructor(private readonly api: Api) {
    makeAutoObservable(this);
  }

  choose(genre: string) {
    this.genre = genre;
    void this.list.start(6, false, (page, perPage, signal) => this.api.page(genre, page, perPage, signal));
  }

  /** A book has a negative id until the server has given it one. */
  addTitled(title: string) {
    void this.add({ id: -++this.drafts, key: crypto.randomUUID(), title, author: 'Unknown', genre: this.genre ?? '' });
  }

  @trackAsync({ swallowErrors: true, onError: toast })
  @mustFinish()
  @optimistic({
    apply(this: CatalogueVm, change, id: number, isFavourite: boolean) {
      change(this.list, (books) => books.map((book) => (book.id === id ? { ...book, isFavourite } : book)));
      change.affects(this, this.reload);
    },
  })
  @limit({ concurrency: 1, key: (id: number) => id })
  async star(id: number, isFavourite: boolean) {
    await this.api.favourite(id, isFavourite);
  }

  @trackAsync({ swallowErrors: true, onError: toast })
  @mustFinish()
  @optimistic({ apply: showFirst, confirm: showFirst })
  @limit(1)
  async add(draft: Book) {
    return this.api.add(draft);
  }

  @trackAsync({ swallowErrors: true, onError: toast })
  @mustFinish()
  @optimistic({
    apply(this: CatalogueVm, change, id: number) {
      change(this.list, (books) => books.filter((book) => book.id !== id));
    },
  })
  async remove(id: number) {
    await this.api.remove(id);
  }

  @trackAsync({ swallowErrors: true, onError: toast })
  @coalesce({ key: (id: number) => id })
  @stoppable()
  async reload(id: number) {
    this.list.update(id, await this.api.book(id, currentRun().signal));
  }
}
