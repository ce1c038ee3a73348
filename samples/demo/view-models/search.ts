import { makeAutoObservable } from 'mobx';
import { currentRun, debounce, latestOnly, own, resource, retry, stoppable } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';
import type { Changes } from './changes';

export class SearchVm {
  text = '';
  readonly results = own(
    this,
    resource(
      () => this.text.trim() || undefined,
      (text) => this.search(text),
      { keepPrevious: true },
    ),
  );

  constructor(
    private readonly api: Api,
    private readonly changes: Changes,
  ) {
    makeAutoObservable(this);
  }

  get books() {
    return this.results.value && this.changes.applyTo(this.results.value);
  }

  type(text: string) {
    this.text = text;
  }

  show(saved: Book) {
    this.results.update((books) => books.map((book) => (book.id === saved.id ? saved : book)));
  }

  @debounce(150)
  @retry(2)
  async search(text: string): Promise<Book[]> {
    return this.api.search(text, currentRun().signal);
  }

  /** For Enter: waits for the rows of the text as it is now. Typing on cancels it. */
  @latestOnly()
  @stoppable()
  async choose(id: number | undefined): Promise<Book | undefined> {
    const books = this.changes.applyTo(await this.results.ensure());
    return books.find((book) => book.id === id) ?? books[0];
  }
}
