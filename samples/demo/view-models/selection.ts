import { makeAutoObservable } from 'mobx';
import { currentRun, own, reset, resource, retry } from 'underway';
import { HttpError, type Api } from '../../api';
import type { Book } from '../../books';

export class SelectionVm {
  picked: Book | undefined = undefined;
  /** Follows the picked book, for as long as its pane is on the page. `null` is a book that has been deleted. */
  readonly detail = own(
    this,
    resource(
      () => this.picked?.id,
      (id) => this.load(id),
    ),
  );

  constructor(private readonly api: Api) {
    makeAutoObservable(this);
  }

  /** The row that was picked, until the details have come. */
  get book() {
    const { value = this.picked } = this.detail;
    return value ?? undefined;
  }

  pick(book: Book) {
    // Or going back to a book before the next one has loaded would show its old details, without a save made meanwhile.
    if (book.id !== this.picked?.id) reset(this.detail);
    this.picked = book;
  }

  show(book: Book) {
    if (this.picked?.id === book.id) this.detail.set(book);
  }

  @retry(3)
  async load(id: number): Promise<Book | null> {
    return this.api.book(id, currentRun().signal).catch((error: unknown) => {
      if (error instanceof HttpError && error.status === 404) return null;
      throw error;
    });
  }
}
