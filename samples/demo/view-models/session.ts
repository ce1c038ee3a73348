import { reaction } from 'mobx';
import { callsOf, invalidate, own } from 'underway';
import type { Api } from '../../api';
import { EditorVm } from './editor';
import { NewBookVm } from './new-book';
import { NoteVm } from './note';
import type { Outbox } from './outbox';
import { Reads } from './reads';
import type { Connection } from './server';
import { UploadsVm } from './uploads';
import { Writes } from './writes';

/** Owns all of one reader's stores, so that disposing it signs that reader out. */
export class SessionVm {
  readonly reads: Reads;
  readonly writes: Writes;
  readonly newBook: NewBookVm;
  readonly editor: EditorVm;
  readonly note: NoteVm;

  constructor(
    readonly name: string,
    readonly api: Api,
    outbox: Outbox,
    connection: Connection,
  ) {
    this.reads = own(this, new Reads(api));
    this.writes = own(this, new Writes(api, outbox, this.reads));
    this.newBook = own(this, new NewBookVm(this.writes));
    this.editor = own(this, new EditorVm(this.writes));
    this.note = own(this, new NoteVm(this.writes));
    // The reads load again when the connection is back, and when the server's books have changed.
    own(
      this,
      reaction(
        () => connection.isOnline && connection.version,
        () => connection.isOnline && invalidate(this.reads),
      ),
    );
  }

  get uploading() {
    const uploads = callsOf(this).filter(({ target }) => target instanceof UploadsVm);
    return uploads.map(({ args: [file] }) => `upload ${(file as File).name}`);
  }

  get failed() {
    return [this.newBook, this.editor, this.note].flatMap(({ drafts }) => drafts.actions('error'));
  }

  /** The titles that the user has typed, without pressing Save or Add. */
  get typed() {
    const title = this.newBook.title.trim();
    return [...this.editor.drafts.actions('idle'), ...(title ? [`add “${title}”`] : [])];
  }
}
