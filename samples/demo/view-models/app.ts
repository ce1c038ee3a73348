import { makeAutoObservable } from 'mobx';
import { dispose, own, poll, type Polling } from 'underway';
import { createApi } from '../../api';
import { Playground } from './playground';
import { ServerVm } from './server';
import { SessionVm } from './session';

export class AppVm {
  readonly playground = new Playground();
  readonly server: ServerVm;
  /** Not owned, so that the busy bar does not blink with it. */
  readonly status: Polling<{ served: number }>;
  session: SessionVm | undefined = undefined;
  private signIns = 0;

  constructor(private readonly address: string) {
    const api = createApi(address);
    this.server = own(this, new ServerVm(api));
    this.status = poll((run) => api.status(run.signal), { every: 1000 });
    this.signIn();
    makeAutoObservable(this);
  }

  signIn() {
    const reader = ++this.signIns;
    this.session = own(this, new SessionVm(`Reader ${reader}`, createApi(this.address, `token-${reader}`)));
  }

  // The screens go at once. A note that is waiting is still sent, with the token of its own session.
  async signOut() {
    const { session } = this;
    this.session = undefined;
    if (session) await dispose(session, { timeout: 5000 });
  }
}
