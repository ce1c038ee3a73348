import { makeAutoObservable } from 'mobx';
import { dispose, invalidate, own, resource } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';
import { CatalogueVm } from './catalogue';
import { EditorVm } from './editor';
import { FeedVm } from './feed';
import { NoteVm } from './note';
import { SearchVm } from './search';
import { UploadsVm } from './uploads';

/** Owns all of one reader's stores, so that disposing it signs that reader out. */
export class SessionVm {
  readonly search: SearchVm;
  readonly catalogue: CatalogueVm;
  readonly editor: EditorVm;
  readonly uploads: UploadsVm;
  readonly feed: FeedVm;
  /** Follows the selected book, for as long as its pane is on the page. */
  readonly detail = own(
    this,
    resource(
      () => this.editor.book?.id,
      (id, run) => this.api.book(id, run.signal),
    ),
  );
  note: NoteVm | undefined = undefined;

  constructor(
    readonly name: string,
    private readonly api: Api,
  ) {
    this.search = own(this, new SearchVm(api));
    this.catalogue = own(this, new CatalogueVm(api));
    this.editor = own(this, new EditorVm(api, (book) => this.onSaved(book)));
    this.uploads = own(this, new UploadsVm(api));
    this.feed = own(this, new FeedVm(api));
    makeAutoObservable(this);
  }

  private onSaved(book: Book) {
    this.catalogue.list.update(book.id, { title: book.title });
    // A poll that is in flight may have read the old title.
    invalidate(this.catalogue.list);
    if (this.editor.book?.id !== book.id) return;
    this.editor.book = book;
    this.detail.set(book, book.id);
  }

  pick(book: Book) {
    this.closeNote();
    this.editor.open(book);
  }

  openNote(book: Book) {
    this.closeNote();
    this.note = own(this, new NoteVm(this.api, book, (saved) => this.onSaved(saved)));
  }

  closeNote() {
    if (this.note) void dispose(this.note);
    this.note = undefined;
  }
}
