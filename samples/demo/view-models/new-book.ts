import { makeAutoObservable } from 'mobx';
import { own } from 'underway';
import { Draft, Drafts } from './drafts';
import type { Writes } from './writes';

export class NewBookVm {
  readonly drafts = own(this, new Drafts((draft) => this.writes.add(draft)));
  title = '';
  private added = 0;

  constructor(private readonly writes: Writes) {
    makeAutoObservable(this);
  }

  type(title: string) {
    this.title = title;
  }

  /** A book has a negative id until the server has given it one. */
  add(genre: string) {
    const title = this.title.trim();
    if (!title) return;
    const book = { id: -++this.added, key: crypto.randomUUID(), title, author: 'Unknown', genre };
    void this.drafts.save(this.drafts.keep(new Draft(book, title, `add “${title}”`)));
    this.title = '';
  }
}
