import { makeAutoObservable } from 'mobx';
import { coalesce, currentRun, optimistic, own, PagedList, queueLatest, trackAsync } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';
import { toast } from './toasts';

export class CatalogueVm {
  readonly list = own(this, new PagedList<Book>({ id: 'id' }));
  /** The stars that have been clicked, by book. */
  favourites: Record<number, boolean> = {};
  /** Undefined until a shelf is chosen; '' is all of them. */
  genre: string | undefined = undefined;

  constructor(private readonly api: Api) {
    makeAutoObservable(this);
  }

  choose(genre: string) {
    this.genre = genre;
    void this.list.start(6, false, (page, perPage, signal) => this.api.page(genre, page, perPage, signal));
  }

  isFavourite(book: Book) {
    return this.favourites[book.id] ?? !!book.isFavourite;
  }

  @trackAsync({ swallowErrors: true, onError: toast })
  @optimistic({
    apply(this: CatalogueVm, change, id: number, isFavourite: boolean) {
      change(this.favourites, { [id]: isFavourite });
    },
  })
  @queueLatest({ key: (id: number) => id })
  async star(id: number, isFavourite: boolean) {
    await this.api.favourite(id, isFavourite);
  }

  @trackAsync({ swallowErrors: true, onError: toast })
  @coalesce({ key: (id: number) => id })
  async reload(id: number) {
    const run = currentRun();
    this.list.update(id, await run.guard(this.api.book(id, run.signal)));
  }
}
