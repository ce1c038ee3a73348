import { currentRun, own, PagedList, retry } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';
import type { Changes } from './changes';

export class FeedVm {
  readonly list = own(this, new PagedList<Book, Awaited<ReturnType<Api['feed']>>>({ id: 'id' }));

  constructor(
    private readonly api: Api,
    private readonly changes: Changes,
  ) {
    void this.list.start(4, false, (_page, _perPage, _signal, cursor) => this.page(cursor));
  }

  get books() {
    return this.changes.applyTo(this.list.results.entities, this.changes.added);
  }

  @retry(3)
  async page(cursor: string | undefined) {
    return this.api.feed(cursor, currentRun().signal);
  }
}
