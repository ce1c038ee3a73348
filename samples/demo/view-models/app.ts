import { makeAutoObservable } from 'mobx';
import { dispose, own, subscribe } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';
import { Recording } from '../timeline/recording';
import { CatalogueVm } from './catalogue';
import { EditorVm } from './editor';
import { NoteVm } from './note';
import { Playground } from './playground';
import { SearchVm } from './search';
import { ServerVm } from './server';
import { UploadsVm } from './uploads';

export class AppVm {
  readonly recording = new Recording();
  readonly playground = new Playground();
  readonly search: SearchVm;
  readonly catalogue: CatalogueVm;
  readonly editor: EditorVm;
  readonly uploads: UploadsVm;
  readonly server: ServerVm;
  note: NoteVm | undefined = undefined;

  constructor(private readonly api: Api) {
    this.search = own(this, new SearchVm(api));
    this.catalogue = own(this, new CatalogueVm(api));
    this.editor = own(this, new EditorVm(api, (book) => this.onSaved(book)));
    this.uploads = own(this, new UploadsVm(api));
    this.server = own(this, new ServerVm(api));
    makeAutoObservable(this);
    subscribe(this, (event) => this.recording.add(event));
  }

  private onSaved(book: Book) {
    this.catalogue.list.update(book.id, book);
    if (this.editor.book?.id === book.id) this.editor.book = book;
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
