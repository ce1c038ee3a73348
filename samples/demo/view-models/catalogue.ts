import { makeAutoObservable } from 'mobx';
import { coalesce, currentRun, PagedList, trackAsync } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';

export class CatalogueVm {
  readonly list = new PagedList<Book>({ id: 'id' });
  /** Undefined until a shelf is chosen; '' is all of them. */
  genre: string | undefined = undefined;

  constructor(private readonly api: Api) {
    makeAutoObservable(this);
  }

  choose(genre: string) {
    this.genre = genre;
    void this.list.start(6, false, (page, perPage, signal) => this.api.page(genre, page, perPage, signal));
  }

  @trackAsync({ swallowErrors: true })
  @coalesce({ key: (id: number) => id })
  async reload(id: number) {
    const run = currentRun();
    this.list.update(id, await run.guard(this.api.book(id, run.signal)));
  }
}
