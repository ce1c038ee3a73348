import { makeAutoObservable } from 'mobx';
import { dispose, own } from 'underway';
import { createApi } from '../../api';
import { Outbox } from './outbox';
import type { Connection } from './server';
import { SessionVm } from './session';

export class AccountVm {
  /** It outlives a session, so that one reader's last writes go before the next reader's first. */
  readonly outbox: Outbox;
  session: SessionVm | undefined = undefined;
  private signIns = 0;

  constructor(
    private readonly address: string,
    private readonly connection: Connection,
  ) {
    this.outbox = own(this, new Outbox(connection));
    this.signIn();
    makeAutoObservable(this);
  }

  /** The writes and uploads that are on their way, or wait for the connection. */
  get unsent() {
    return [...new Set([...this.outbox.unsent, ...(this.session?.uploads.unsent ?? [])])];
  }

  /** Those, and all typed text that the server does not have. */
  get unsaved() {
    return [...new Set([...this.unsent, ...(this.session?.unsaved ?? [])])];
  }

  signIn() {
    const reader = ++this.signIns;
    const api = createApi(this.address, `token-${reader}`, () => this.connection.isOnline);
    this.session = own(this, new SessionVm(`Reader ${reader}`, api, this.outbox, this.connection));
  }

  // The screens go at once. Writes that are waiting are still sent, with the token of their own session.
  signOut() {
    if (this.session) void dispose(this.session);
    this.session = undefined;
  }
}
