import { currentRun, own, PagedList, retry } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';

export class FeedVm {
  readonly list = own(this, new PagedList<Book, Awaited<ReturnType<Api['feed']>>>({ id: 'id' }));

  constructor(private readonly api: Api) {
    void this.list.start(4, false, (_page, _perPage, _signal, cursor) => this.page(cursor));
  }

  @retry(3)
  async page(cursor: string | undefined) {
    return this.api.feed(cursor, currentRun().signal);
  }
}
