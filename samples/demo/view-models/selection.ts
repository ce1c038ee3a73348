import { makeAutoObservable } from 'mobx';
import { currentRun, own, reset, resource, retry } from 'underway';
import { isNotFound, type Api } from '../../api';
import type { Book } from '../../books';
import type { CatalogueVm } from './catalogue';
import type { Changes } from './changes';

export class SelectionVm {
  /** Only the id: a copy of the book would go out of date at the first save. */
  id: number | undefined = undefined;
  /** Follows the picked book, for as long as its pane is on the page. `null` is a book that the server does not have. */
  readonly detail = own(
    this,
    resource(
      () => this.id,
      (id) => this.load(id),
    ),
  );

  constructor(
    private readonly api: Api,
    private readonly changes: Changes,
    private readonly catalogue: CatalogueVm,
  ) {
    makeAutoObservable(this);
  }

  /** The book's details, or its row until they have come. */
  get book() {
    if (this.isDeleted(this.id)) return undefined;
    return this.detail.value ?? this.catalogue.books.find(({ id }) => id === this.id);
  }

  /** The row may be older than the details that are on their way, so nothing is typed over its text meanwhile. */
  get isLoading() {
    return this.detail.isLoading && !this.detail.error;
  }

  isDeleted(id: number | undefined) {
    return id !== undefined && (this.changes.deleted.has(id) || (id === this.id && this.detail.value === null));
  }

  pick(id: number) {
    // Or going back to a book before the next one has loaded would show its old details, without a save made meanwhile.
    if (id !== this.id) reset(this.detail);
    this.id = id;
  }

  show(book: Book) {
    if (book.id === this.id) this.detail.set(book);
  }

  @retry(3)
  async load(id: number): Promise<Book | null> {
    return this.api.book(id, currentRun().signal).catch((error: unknown) => {
      if (isNotFound(error)) return null;
      throw error;
    });
  }
}
