import { makeAutoObservable } from 'mobx';
import { debounce, mustFinish, own } from 'underway';
import type { Book } from '../../books';
import { Draft, Drafts } from './drafts';
import type { Writes } from './writes';

export class NoteVm {
  readonly drafts = own(this, new Drafts((draft) => this.writes.edit('note', draft, draft.text)));
  /** The book whose note is open. */
  openId: number | undefined = undefined;

  constructor(private readonly writes: Writes) {
    makeAutoObservable(this);
  }

  toggle({ id }: Book) {
    this.openId = this.openId === id ? undefined : id;
  }

  type(book: Book, text: string) {
    void this.autosave(this.drafts.keep(new Draft(book, text, `save the note on “${book.title}”`)));
  }

  // With the key, typing in one book's note does not skip the save of another's.
  @mustFinish()
  @debounce({ wait: 1500, key: (draft: Draft) => draft.book.id })
  async autosave(draft: Draft) {
    await this.drafts.save(draft);
  }
}
