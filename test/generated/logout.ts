// How an app ends one user's session, in either of the manual's ways, and lets the next user in.
import { callsOf, dispose, drain, mustFinish, own, peek, reset, stoppable, trackAsync } from 'underway';

function checkDrained({ server, fault }, { root, stores, api }, { requests, newestCall }) {
  if ([...server.open].some(({ number }) => number <= requests)) fault(1, 'a request goes on after drain');
  if (callsOf(root).some(({ id }) => id <= newestCall)) fault(1, 'a call goes on after drain');
  const left = stores
    .filter(({ isDisposed }) => !isDisposed)
    .flatMap(({ board, detail, found, folder, job, list, table }) => [
      board.value,
      detail.value,
      found.value,
      folder.value,
      job.value,
      list.lastPage,
      list.results.entities[0],
      peek(api, 'row', table, 1),
    ]);
  if (left.some((value) => value !== undefined)) fault(3, `something is left after drain: ${JSON.stringify(left)}`);
}

export class Logout {
  /** Whether a body has waited for a logout. That body outlives a drain, and the writes behind it fail. */
  wasAwaited = false;
  private plan;
  private logOut;

  constructor(private world) {
    this.plan = world.plan.logout;
    const end = (timeout) => this.end(timeout);
    const body = stoppable(async function logOut(timeout) {
      await end(timeout);
    });
    this.logOut = { plain: () => end, tracked: () => trackAsync(body), mustFinish: () => mustFinish(body) }[this.plan.method]();
  }

  /** A root that is drained has `logOut` itself. A session that is disposed cannot. */
  attach() {
    const { app, root } = this.world;
    if (this.plan.method !== 'plain') own(this.plan.by === 'drain' ? root : app, this.logOut);
  }

  onClick(timeout) {
    return this.begin(this.world.session, timeout);
  }

  /** The server has answered with a 401. */
  onRefusal({ user }) {
    const { session, plan } = this.world;
    if (user !== session.user) return undefined;
    const isAwaited = this.plan.isAwaited && this.plan.startsIn === 'client';
    // Nothing shows that a plain client waits, so only a timeout ends that logout.
    const timeout = isAwaited && !plan.client.isStoppable ? Math.min(this.plan.timeout, 500) : this.plan.timeout;
    const ended = this.begin(session, timeout);
    this.wasAwaited ||= isAwaited;
    return ended;
  }

  private begin(session, timeout) {
    return session.isDisposed ? undefined : this.logOut(timeout);
  }

  private end(timeout) {
    const { world } = this;
    const { session } = world;
    let isOver = false;
    world.noteReset(session.root);
    world.hasTimeout ||= timeout < Infinity;
    world.finalChecks.push(() => isOver || world.fault(1, `${this.plan.by} has not resolved`));
    const ended = this.plan.by === 'drain' ? this.drain(session, timeout) : this.dispose(session, timeout);
    return ended.then(() => (isOver = true));
  }

  private drain(session, timeout) {
    const { world } = this;
    const { root, user } = session;
    const before = {
      requests: world.server.requests,
      newestCall: callsOf(root).findLast(({ target }) => target !== this.logOut)?.id,
    };
    if (!this.plan.keepsScreens) session.close();
    return drain(root, { timeout }).then(() => {
      if (session.user !== user) return;
      // The calls that have asked for a drain resume after it.
      if (world.server.hasRefused) before.newestCall = undefined;
      if (!world.isStepping) checkDrained(world, session, before);
      world.noteReset(root);
      session.admitNextUser();
    });
  }

  private dispose(session, timeout) {
    const { world } = this;
    world.noteDisposal(session.root);
    session.close();
    reset(session.root);
    const disposed = dispose(session.root, { timeout });
    (this.plan.nextUserWaits ? disposed : Promise.resolve()).then(() => world.startSession());
    return disposed;
  }
}
