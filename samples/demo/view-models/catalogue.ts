import { makeAutoObservable } from 'mobx';
import { coalesce, currentRun, own, PagedList, retry, stoppable } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';
import type { Changes } from './changes';
import { failedTo } from './toasts';

export class CatalogueVm {
  readonly list = own(this, new PagedList<Book, Awaited<ReturnType<Api['page']>>>({ id: 'id' }));
  /** '' is all shelves. */
  genre = '';

  constructor(
    private readonly api: Api,
    private readonly changes: Changes,
  ) {
    makeAutoObservable(this);
    this.choose('');
  }

  get books() {
    return this.changes.applyTo(
      this.list.results.entities,
      this.changes.added.filter((book) => this.isOnShelf(book)),
    );
  }

  get total() {
    const { total, entities } = this.list.results;
    return total + this.books.length - entities.length;
  }

  isOnShelf({ genre }: Book) {
    return !this.genre || this.genre === genre;
  }

  // The old rows go at once: if the new shelf fails to load, they would stay under its name.
  choose(genre: string) {
    this.genre = genre;
    void this.list.start(6, true, (_page, perPage, _signal, cursor) => this.page(genre, perPage, cursor));
  }

  // A refresh needs every loaded page, so each page gets attempts of its own.
  @retry(3)
  async page(genre: string, perPage: number, cursor: string | undefined) {
    return this.api.page(genre, perPage, cursor, currentRun().signal);
  }

  @coalesce({ key: (book: Book) => book.id })
  @stoppable()
  async reload({ id, title }: Book) {
    this.list.update(id, await this.api.book(id, currentRun().signal).catch(failedTo(`reload “${title}”`)));
  }
}
