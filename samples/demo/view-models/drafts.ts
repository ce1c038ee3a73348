import { makeAutoObservable } from 'mobx';
import { coalesce, mustFinish, stateOf, stoppable, type RunStatus } from 'underway';
import type { Book } from '../../books';

/** One version of a typed text. As a class it is a key by identity: saving 'a', 'b' and 'a' again makes three requests. */
export class Draft {
  constructor(
    readonly book: Book,
    readonly text: string,
    /** What saving it does, in words for the user. */
    readonly action: string,
  ) {}
}

/** Keeps the newest text for each book until the server has it, whatever fails and whichever book is open. */
export class Drafts {
  private readonly byBook = new Map<number, Draft>();
  private lastSaved: Draft | undefined = undefined;

  constructor(private readonly write: (draft: Draft) => Promise<unknown>) {
    makeAutoObservable(this);
  }

  get all() {
    return [...this.byBook.values()];
  }

  of(book: Book) {
    return this.byBook.get(book.id);
  }

  stateOf(draft: Draft) {
    return stateOf(this, 'save', draft);
  }

  /** What saving would do, for each draft that has not been sent yet ('idle'), or whose save has failed ('error'). */
  actions(status: RunStatus) {
    return this.all.filter((draft) => this.stateOf(draft).status === status).map(({ action }) => action);
  }

  isJustSaved(book: Book) {
    return this.lastSaved?.book.id === book.id && !this.of(book);
  }

  keep(draft: Draft) {
    this.byBook.set(draft.book.id, draft);
    return draft;
  }

  discard(book: Book) {
    this.byBook.delete(book.id);
    this.lastSaved = undefined;
  }

  @mustFinish()
  @coalesce({ key: (draft: Draft) => draft })
  @stoppable()
  async save(draft: Draft) {
    await this.write(draft);
    if (this.of(draft.book) !== draft) return; // the user has typed on
    this.byBook.delete(draft.book.id);
    this.lastSaved = draft;
  }
}
