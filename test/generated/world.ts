// One generated app with its server, and the record of what has happened to it.
import { isCancelled, mustFinish, outcomeOf, stoppable, subscribe } from 'underway';
import { Hearings } from './hearings';
import { defineInbox } from './inbox';
import { Logout } from './logout';
import { Server } from './server';
import { Session } from './session';
import { defineApi } from './stores';
import { defineWriter } from './writes';

const ENDS = ['success', 'error', 'cancel'];

export class World {
  /** Owns the root of each session. */
  app = {};
  faults = new Set();
  fault = (law, text) => void this.faults.add(`law ${law}: ${text}`);
  onError = (error) => this.hearings.note(error, 'onError');
  server;
  hearings;
  logout;
  /** The classes, which all sessions and pages share, as their class-wide policies need. */
  Api;
  Inbox;
  private writerClasses = new Map();
  sessions = [];
  /** Every call of a write, and of a flow, in call order. */
  calls = [];
  flows = [];
  /** How many fetches of the token the steps so far can account for. */
  tokensAllowed = 0;
  tokensFetched = 0;
  /** Whether a reset has let go of a fetch of the token that goes on for a write. */
  hasOldToken = false;
  hasWaitedForDisposed = false;
  isWindingDown = false;
  /** What the steps have started and the laws will ask about, each a function that checks it. */
  finalChecks = [];
  private serial = 0;

  constructor(readonly plan) {
    this.server = new Server(plan.latencies, plan.readsFail, this);
    this.hearings = new Hearings(this);
    this.logout = new Logout(this);
    this.Api = defineApi(plan, this);
    this.Inbox = defineInbox(plan.inbox, this);
    this.startSession();
    this.logout.attach();
  }

  get session() {
    return this.sessions.at(-1);
  }

  get root() {
    return this.session.root;
  }

  get api() {
    return this.session.api;
  }

  /** The stores of all sessions. */
  get stores() {
    return this.sessions.flatMap(({ stores }) => stores);
  }

  startSession() {
    this.tokensAllowed++;
    this.sessions.push(new Session(this));
    this.session.open();
  }

  nextSerial() {
    return ++this.serial;
  }

  /** The stores that are this target, or that it owns. */
  storesIn(target) {
    const isIn = (each) => each === target || (!!each.owner && isIn(each.owner));
    return this.stores.filter(isIn);
  }

  noteSweep(target) {
    for (const store of this.storesIn(target)) store.wasCancelled = true;
  }

  noteReset(target) {
    this.noteSweep(target);
    this.hasOldToken ||= target === this.root;
    this.tokensAllowed += 2;
  }

  noteDisposal(target) {
    this.noteSweep(target);
    for (const store of this.storesIn(target)) store.isDisposed = true;
    this.session.isDisposed ||= target === this.root;
  }

  noteWait(store) {
    this.hasWaitedForDisposed ||= !!store.isDisposed;
  }

  fetchToken(client, signal) {
    // Only a fetch that must finish is waited for when all who asked for it have been cancelled, or when the app reloads by hand.
    const mayOverlap = this.hasOldToken || this.plan.token !== 'mustFinish';
    if (!mayOverlap && [...this.server.open].some(({ what }) => what === 'token'))
      this.fault(4, 'the token is fetched twice at once');
    this.tokensFetched++;
    const token = client.read('token', signal, () => 'token');
    token.catch(() => this.tokensAllowed++);
    return token;
  }

  /** A writer that changes the screens of `store`. `owner` is the store or root above it. */
  makeWriter(plan, store, owner) {
    if (!this.writerClasses.has(plan)) this.writerClasses.set(plan, defineWriter(plan, this));
    return this.writerClasses.get(plan)(store, owner);
  }

  /**
   * Makes a call of `target` with `start`, and fills in `record`. The outcome comes from the target's events, since a handler on
   * the promise would hide an unhandled rejection.
   */
  follow(target, record, start) {
    let id;
    const stop = subscribe(target, (event) => {
      if (event.type === 'call' && event.target === target) id ??= event.id;
      if (event.id !== id || event.late || !ENDS.includes(event.type)) return;
      const { error } = event;
      record.outcome = event.type === 'cancel' ? { status: 'cancelled', reason: error.reason } : { status: event.type, error };
      stop();
    });
    record.promise = start();
    if (record.isHandledByApp) record.promise.catch((error) => isCancelled(error) || this.hearings.note(error, 'click'));
    return record;
  }

  /** Calls a write, and keeps what the laws need to know of that call. */
  call(writer, write, details) {
    const { store, owner } = writer;
    const call = { writer, write, wasDisposed: owner === store ? !!store.isDisposed : store.session.isDisposed, ...details };
    this.calls.push(call);
    this.tokensAllowed += 3;
    return this.follow(writer, call, () => writer.start(write, call));
  }

  /** A save on another tree, with a server of its own that accepts it. */
  startBystander(isPlain) {
    const server = new Server(this.plan.latencies, 0, this);
    const token = server.logIn();
    const write = { kind: 'edit', id: 1, text: 'x', serial: 1, user: token.user };
    const send = () => server.write(token, 0, write, new AbortController().signal);
    const save = mustFinish(isPlain ? async () => void (await send()) : stoppable(async () => void (await send())));
    let status;
    outcomeOf(save()).then((outcome) => ({ status } = outcome));
    this.finalChecks.push(() => status === 'success' || this.fault(2, `a save on another tree has ended as ${status}`));
  }
}
