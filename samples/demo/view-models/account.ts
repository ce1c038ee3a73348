import { makeAutoObservable } from 'mobx';
import { dispose, dropWhileBusy, own, stoppable } from 'underway';
import { createApi } from '../../api';
import { Outbox } from './outbox';
import type { Connection } from './server';
import { SessionVm } from './session';

export class AccountVm {
  /** It outlives a session, and so goes on listing the writes of a reader who has signed out. */
  readonly outbox: Outbox;
  session: SessionVm | undefined = undefined;
  private signIns = 0;
  private signingOut: Promise<void> | undefined = undefined;

  constructor(
    private readonly address: string,
    private readonly connection: Connection,
  ) {
    this.outbox = own(this, new Outbox(connection));
    makeAutoObservable(this);
    void this.signIn();
  }

  /** The writes that will reach the server with no help from the user, unless they fail. */
  get waiting() {
    return [...this.outbox.unsent, ...(this.session?.note.drafts.actions('idle') ?? [])];
  }

  /** Those, the uploads and the writes that have failed. */
  get unsent() {
    return [...this.waiting, ...(this.session?.uploading ?? []), ...(this.session?.failed ?? [])];
  }

  /** What signing out would lose. */
  get atRisk() {
    const { session } = this;
    return session ? [...session.uploading, ...session.failed, ...session.typed] : [];
  }

  get hasUnsaved() {
    return this.waiting.length + this.atRisk.length > 0;
  }

  @dropWhileBusy()
  @stoppable()
  async signIn() {
    // Or the next reader could load a note that a waiting write is about to replace, and save the old text over it.
    await this.signingOut;
    const reader = ++this.signIns;
    const api = createApi(this.address, `token-${reader}`, () => this.connection.isOnline);
    this.session = own(this, new SessionVm(`Reader ${reader}`, api, this.outbox, this.connection));
  }

  // The screens go at once. Writes that are waiting are still sent, with the token of their own session.
  signOut() {
    if (this.session) this.signingOut = dispose(this.session);
    this.session = undefined;
  }
}
