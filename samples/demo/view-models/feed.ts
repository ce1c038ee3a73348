import { own, PagedList } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';

export class FeedVm {
  readonly list = own(this, new PagedList<Book, Awaited<ReturnType<Api['feed']>>>({ id: 'id' }));

  constructor(private readonly api: Api) {}

  more() {
    if (this.list.state.hasMorePages) return this.list.getNextPage();
    return this.list.start(4, false, (_page, _perPage, signal, cursor) => this.api.feed(cursor, signal));
  }
}
