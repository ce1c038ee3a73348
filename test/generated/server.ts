export class ServerError extends Error {}
/** The server has refused a write, or its answer was lost. */
export class WriteError extends ServerError {}
/** A 401. */
export class Unauthorized extends ServerError {}

/** The answer, with the user on each object in it, or on the error. All users see the same rows, so only this tells whose it is. */
function forUser(answer, user) {
  if (Array.isArray(answer)) return answer.map((item) => forUser(item, user));
  if (answer?.entities) return { ...answer, entities: forUser(answer.entities, user) };
  return answer && typeof answer === 'object' ? Object.assign(answer, { user }) : answer;
}

const MAX_REQUESTS = 3000;

/** A server with a table of rows for each store. A request that is aborted before it has arrived does nothing. */
export class Server {
  tables = new Map();
  /** The serial numbers of the writes that it has carried out. */
  accepted = new Set();
  /** The requests that are neither answered nor aborted. */
  open = new Set();
  requests = 0;
  hasRefused = false;
  private users = 0;
  /** The users whose tokens can no longer be refreshed. */
  private revoked = new Set();
  private expired = new Set();
  /** For each token that has been refreshed, the signal of that request. */
  private spent = new Map();
  private drawn = 0;
  private reads = 0;

  constructor(
    private latencies,
    public readsFail,
    private world,
  ) {}

  /** The next user's token. */
  logIn() {
    return { user: ++this.users };
  }

  expire(token, canBeRefreshed) {
    this.expired.add(token);
    if (!canBeRefreshed) this.revoked.add(token.user);
  }

  /** From now on, no request fails but a write that is meant to. */
  recover() {
    this.readsFail = 0;
    this.expired.clear();
    this.revoked.clear();
  }

  refresh(token, signal) {
    const { user } = token;
    return this.request({ user }, 'refresh', signal, () => {
      if (this.revoked.has(user)) return new Unauthorized('401');
      const earlier = this.spent.get(token);
      // The timeout of a `dispose` ends all that its writes wait for.
      if (earlier && !(earlier.aborted && this.world.hasTimeout)) this.world.fault(4, 'a refresh token is spent twice');
      this.spent.set(token, signal);
      return { user };
    });
  }

  rowsOf(table) {
    if (!this.tables.has(table))
      this.tables.set(table, new Map([1, 2, 3, 4].map((id) => [id, { id, text: `ROW ${id}`, serial: 0 }])));
    return this.tables.get(table);
  }

  row(table, id) {
    const row = this.rowsOf(table).get(id);
    return row && !row.isRemoved ? { id, text: row.text } : null;
  }

  /** The newest first, and last those that have been moved to the end. */
  all(table) {
    const rankOf = ({ id, movedAt }) => (movedAt ? -movedAt : id);
    return [...this.rowsOf(table).values()].sort((a, b) => rankOf(b) - rankOf(a)).flatMap(({ id }) => this.row(table, id) ?? []);
  }

  read(token, what, signal, answer) {
    const fails = this.readsFail && ++this.reads % this.readsFail === 0;
    return this.request(token, what, signal, () => (fails ? new ServerError(`no ${what}`) : answer()));
  }

  write(token, table, write, signal) {
    const { fate } = write;
    if (write.user !== token.user && !signal.aborted) this.world.fault(1, "a write is sent with the next user's token");
    if (fate === 'hang') return new Promise(() => {});
    return this.request(token, 'write', signal, () => {
      if (fate === 'refuse') return new WriteError('refused');
      const saved = this.carryOut(table, write);
      return fate === 'lose' ? new WriteError('the answer was lost') : saved;
    });
  }

  /** Of two writes to one row, that with the higher serial number stands, in whatever order they arrive. */
  carryOut(table, { kind, moves, id, text, serial }) {
    const saved = { id: kind === 'create' ? 100 + serial : id, text: text.toUpperCase() };
    const old = this.rowsOf(table).get(saved.id);
    if (kind === 'remove') old.isRemoved = true;
    else if (serial > (old?.serial ?? 0)) this.rowsOf(table).set(saved.id, { ...old, ...saved, serial });
    if (moves) this.rowsOf(table).get(id).movedAt = this.accepted.size + 1;
    this.accepted.add(serial);
    return saved;
  }

  private async request(token, what, signal, handle) {
    if (++this.requests > MAX_REQUESTS) return new Promise(() => this.world.fault(4, 'requests go out without end'));
    const request = { what, number: this.requests };
    const close = () => this.open.delete(request);
    if (!signal.aborted) this.open.add(request);
    signal.addEventListener('abort', close);
    try {
      await this.travel();
      signal.throwIfAborted();
      const answer = forUser(this.expired.has(token) ? new Unauthorized('401') : handle(), token.user);
      await this.travel();
      signal.throwIfAborted();
      this.hasRefused ||= answer instanceof Unauthorized;
      if (answer instanceof Error) throw answer;
      return answer;
    } finally {
      close();
      signal.removeEventListener('abort', close);
    }
  }

  private async travel() {
    const latency = this.latencies[this.drawn++ % this.latencies.length];
    if (latency > 0) await new Promise((resolve) => setTimeout(resolve, latency));
    for (let turn = 0; turn > latency; turn--) await null;
  }
}
