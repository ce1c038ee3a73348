import { makeAutoObservable } from 'mobx';
import { coalesce, currentRun, own, PagedList, retry, stoppable } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';
import { failedTo } from './toasts';

export class CatalogueVm {
  readonly list = own(this, new PagedList<Book>({ id: 'id' }));
  /** '' is all shelves. */
  genre = '';

  constructor(private readonly api: Api) {
    makeAutoObservable(this);
    this.choose('');
  }

  // The old rows go at once: if the new shelf fails to load, they would stay under its name.
  choose(genre: string) {
    this.genre = genre;
    void this.list.start(6, true, (page, perPage) => this.page(genre, page, perPage));
  }

  // A refresh needs every loaded page, so each page gets attempts of its own.
  @retry(3)
  async page(genre: string, page: number, perPage: number) {
    return this.api.page(genre, page, perPage, currentRun().signal);
  }

  @coalesce({ key: (book: Book) => book.id })
  @stoppable()
  async reload({ id, title }: Book) {
    this.list.update(id, await this.api.book(id, currentRun().signal).catch(failedTo(`reload “${title}”`)));
  }
}
