import { makeAutoObservable } from 'mobx';
import type { Book } from '../../books';

/**
 * The optimistic changes, which every panel lays over the books that it has loaded.
 * A change made to a list itself would be gone as soon as the user picked another shelf, or searched for something else.
 */
export class Changes {
  /** New books that the server has not confirmed yet, newest first. */
  readonly added: Book[] = [];
  /** Stars that the server has not confirmed yet, by book id. */
  readonly stars = new Map<number, boolean>();
  /** Ids are not used twice, so an id stays here after the server has deleted its book. */
  readonly deleted = new Set<number>();

  constructor() {
    makeAutoObservable(this);
  }

  applyTo(loaded: readonly Book[], added: readonly Book[] = []): Book[] {
    // A load may bring a new book before the answer to its own request comes. Its key is the same then, but not its id.
    return [...added.filter(({ key }) => !loaded.some((book) => book.key === key)), ...loaded]
      .filter(({ id }) => !this.deleted.has(id))
      .map((book) => (this.stars.has(book.id) ? { ...book, isFavourite: this.stars.get(book.id) } : book));
  }
}
