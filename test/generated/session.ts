// A root with its client, stores and open page. It serves one user if a logout disposes it, and each in turn if a logout drains it.
import { runInAction } from 'mobx';
import { invalidate, own } from 'underway';
import { makeClient } from './client';
import { makeFlow } from './flows';
import { openInbox } from './inbox';
import { Screen } from './screen';
import { makeStore } from './stores';

export class Session {
  root = {};
  token;
  client;
  api;
  stores = [];
  /** The page that the user is on, if any. */
  inbox;
  isDisposed = false;

  constructor(readonly world) {
    const { plan, app, server, hearings } = world;
    this.token = server.logIn();
    own(app, this.root);
    if (plan.handlers.root) hearings.addHandler(this.root);
    this.client = makeClient(plan, this);
    this.api = own(this.root, new world.Api(this));
    plan.stores.forEach((each, table) => {
      const owner = this.stores[each.owner] ?? this.root;
      const store = Object.assign(own(owner, makeStore(each, table, this)), { owner, plan: each, session: this });
      if (each.hasHandler) hearings.addHandler(store);
      store.writers = each.writes.map((write) => own(store, world.makeWriter(write, store, store)));
      store.flow = own(store, makeFlow(each.flow, store, world));
      store.screen = new Screen(store, world);
      this.stores.push(store);
    });
  }

  get user() {
    return this.token.user;
  }

  /** Shows the screens, as after a login. */
  open() {
    for (const store of this.stores.filter(({ isDisposed }) => !isDisposed)) {
      store.screen.open();
      store.startList();
      store.load();
    }
    if (this.world.plan.inbox.isHome) this.visitInbox();
  }

  /** Takes the screens away, as at a logout. */
  close() {
    for (const store of this.stores) store.screen.close();
    this.leaveInbox();
  }

  /** After a drain. The app has to clear its own fields. */
  admitNextUser() {
    this.token = this.world.server.logIn();
    for (const store of this.stores) if (store.isDisposed) store.screen.close();
    runInAction(() => this.stores.forEach((store) => (store.rows = [])));
    invalidate(this.root);
    this.open();
  }

  visitInbox() {
    this.leaveInbox();
    if (!this.isDisposed) this.inbox = openInbox(this);
  }

  leaveInbox() {
    this.inbox = void this.inbox?.close();
  }
}
