import { makeAutoObservable } from 'mobx';
import { dispose, own, poll, resource, type Polling } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';
import { CatalogueVm } from './catalogue';
import { EditorVm } from './editor';
import { FeedVm } from './feed';
import { NoteVm } from './note';
import { Playground } from './playground';
import { SearchVm } from './search';
import { ServerVm } from './server';
import { UploadsVm } from './uploads';

export class AppVm {
  readonly playground = new Playground();
  readonly search: SearchVm;
  readonly catalogue: CatalogueVm;
  readonly editor: EditorVm;
  readonly uploads: UploadsVm;
  readonly server: ServerVm;
  readonly feed: FeedVm;
  /** Follows the selected book, for as long as its pane is on the page. */
  readonly detail = own(
    this,
    resource(
      () => this.editor.book?.id,
      (id, run) => this.api.book(id, run.signal),
    ),
  );
  /** Not owned, so that the busy bar does not blink with it. */
  readonly status: Polling<{ served: number }>;
  note: NoteVm | undefined = undefined;

  constructor(private readonly api: Api) {
    this.search = own(this, new SearchVm(api));
    this.catalogue = own(this, new CatalogueVm(api));
    this.editor = own(this, new EditorVm(api, (book) => this.onSaved(book)));
    this.uploads = own(this, new UploadsVm(api));
    this.server = own(this, new ServerVm(api));
    this.feed = own(this, new FeedVm(api));
    this.status = poll((run) => api.status(run.signal), { every: 1000 });
    makeAutoObservable(this);
  }

  private onSaved(book: Book) {
    this.catalogue.list.update(book.id, book);
    if (this.editor.book?.id !== book.id) return;
    this.editor.book = book;
    this.detail.set(book);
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
