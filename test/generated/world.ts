// One generated app with its server, and the record of what has happened to it.
import { mustFinish, outcomeOf, own, stoppable, trackAsync } from 'underway';
import { Screen } from './screen';
import { Server } from './server';
import { makeApi, makeStore } from './stores';
import { makeWriter } from './writes';

export class World {
  root = {};
  faults = new Set();
  server;
  api;
  stores = [];
  /** Every call of a write, in call order. */
  calls = [];
  heard = new Set();
  reports = [];
  /** How many fetches of the token the steps so far can account for. */
  tokensAllowed = 1;
  tokensFetched = 0;
  /** Whether a reset has let go of a fetch of the token that goes on for a write. */
  hasOldToken = false;
  hasWaitedForDisposed = false;
  isWindingDown = false;
  /** What the steps have started and the laws will ask about, each a function that checks it. */
  finalChecks = [];
  private serial = 0;

  constructor(readonly plan) {
    this.server = new Server(plan.latencies, plan.readsFail, this.fault);
    this.api = own(this.root, makeApi(plan, this));
    plan.stores.forEach((each, table) => {
      const owner = this.stores[each.owner] ?? this.root;
      const store = Object.assign(own(owner, makeStore(each, table, this)), { owner, plan: each });
      store.writers = each.writes.map((write) => own(store, makeWriter(write, store, this)));
      this.stores.push(store);
      store.screen = new Screen(store, this);
      store.screen.open();
      store.startList();
      store.load();
    });
  }

  fault = (law, text) => void this.faults.add(`law ${law}: ${text}`);
  onError = (error) => void this.heard.add(error);

  nextSerial() {
    return ++this.serial;
  }

  /** The stores that are this target, or that it owns. */
  storesIn(target) {
    const isIn = (each) => each === target || (!!each.owner && isIn(each.owner));
    return this.stores.filter(isIn);
  }

  noteWait(store) {
    this.hasWaitedForDisposed ||= !!store.isDisposed;
  }

  fetchToken(signal) {
    // Only a fetch that must finish is waited for when all who asked for it have been cancelled, or when the app reloads by hand.
    const mayOverlap = this.hasOldToken || this.plan.token !== 'mustFinish';
    if (!mayOverlap && [...this.server.open].some(({ what }) => what === 'token'))
      this.fault(4, 'the token is fetched twice at once');
    this.tokensFetched++;
    const token = this.server.read('token', signal, () => 'token');
    token.catch(() => this.tokensAllowed++);
    return token;
  }

  /** Calls a write, and keeps what the laws need to know of that call. */
  call(writer, write) {
    const call = { writer, write, wasDisposed: !!writer.store.isDisposed, promise: undefined, outcome: undefined };
    this.calls.push(call);
    this.tokensAllowed += 3;
    call.promise = writer.write.execute?.(write) ?? writer.write(write);
    outcomeOf(call.promise).then((outcome) => (call.outcome = outcome));
    return call;
  }

  /** A form that saves twice as it closes. Returns the calls that it makes, as they come. */
  openForm(store, first, second) {
    const { onError } = this;
    class Form {
      @trackAsync({ onError, swallowErrors: true }) @stoppable() async edit() {
        try {
          try {
            await new Promise((resolve) => setTimeout(resolve, 100));
          } finally {
            await first();
          }
        } finally {
          await second();
        }
      }
    }
    own(store, new Form()).edit();
  }

  /** A save on another tree, with a server of its own that accepts it. */
  startBystander(isPlain) {
    const server = new Server(this.plan.latencies, 0, this.fault);
    const send = () => server.write(0, { kind: 'edit', id: 1, text: 'x', serial: 1 }, new AbortController().signal);
    const save = mustFinish(isPlain ? async () => void (await send()) : stoppable(async () => void (await send())));
    let status;
    outcomeOf(save()).then((outcome) => ({ status } = outcome));
    this.finalChecks.push(() => status === 'success' || this.fault(2, `a save on another tree has ended as ${status}`));
  }
}
