import { invalidate, isBusy, own, poll, type Polling } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';
import { CatalogueVm } from './catalogue';
import { Changes } from './changes';
import { FeedVm } from './feed';
import { SearchVm } from './search';
import { SelectionVm } from './selection';
import { withoutToasts } from './toasts';

/** All that shows the server's books. `invalidate(reads)` loads it all again. */
export class Reads {
  readonly changes = new Changes();
  readonly search: SearchVm;
  readonly catalogue: CatalogueVm;
  readonly feed: FeedVm;
  readonly selection: SelectionVm;
  readonly polling: Polling<void>;

  constructor(api: Api) {
    this.search = own(this, new SearchVm(api, this.changes));
    this.catalogue = own(this, new CatalogueVm(api, this.changes));
    this.feed = own(this, new FeedVm(api, this.changes));
    this.selection = own(this, new SelectionVm(api, this.changes, this.catalogue));
    withoutToasts(this.search, this.catalogue.list, this.feed, this.selection);
    this.polling = own(
      this,
      poll(() => this.refresh(), { every: 3000 }),
    );
  }

  /** Loads the catalogue again, and whatever has failed to load. */
  private refresh() {
    const { catalogue, feed, selection } = this;
    const due = [catalogue.list, feed.list.state.errored && feed.list, !!selection.detail.error && selection.detail];
    for (const read of due) if (read && !isBusy(read)) invalidate(read);
  }

  /** Shows the server's answer to a write in every panel, without waiting for a load. */
  show(book: Book) {
    this.search.show(book);
    this.catalogue.list.update(book.id, book);
    this.feed.list.update(book.id, book);
    this.selection.show(book);
  }

  showNew(book: Book) {
    if (this.catalogue.isOnShelf(book)) this.catalogue.list.insert(book);
    this.feed.list.insert(book);
  }
}
