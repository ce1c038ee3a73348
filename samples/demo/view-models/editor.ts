import { isBusy, own } from 'underway';
import type { Book } from '../../books';
import { Draft, Drafts } from './drafts';
import type { Writes } from './writes';

export class EditorVm {
  readonly drafts = own(this, new Drafts((draft) => this.writes.edit('save', draft, draft.text.trim())));

  constructor(private readonly writes: Writes) {}

  type(book: Book, text: string) {
    if (text === book.title && !isBusy(this.drafts)) this.drafts.discard(book);
    else this.drafts.keep(new Draft(book, text, `rename “${book.title}” to “${text.trim()}”`));
  }

  canSave(book: Book) {
    const draft = this.drafts.of(book);
    return !!draft?.text.trim() && !this.drafts.stateOf(draft).isBusy;
  }

  save(book: Book) {
    if (this.canSave(book)) void this.drafts.save(this.drafts.of(book)!);
  }
}
