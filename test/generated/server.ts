export class ServerError extends Error {}

const MAX_REQUESTS = 3000;

/** A server with a table of rows for each store. A request that is aborted before it has arrived does nothing. */
export class Server {
  tables = new Map();
  /** The serial numbers of the writes that it has carried out. */
  accepted = new Set();
  /** The requests that are neither answered nor aborted. */
  open = new Set();
  requests = 0;
  private drawn = 0;
  private reads = 0;

  constructor(
    private latencies,
    public readsFail,
    private fault,
  ) {}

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

  read(what, signal, answer) {
    const fails = this.readsFail && ++this.reads % this.readsFail === 0;
    return this.request(what, signal, () => (fails ? new ServerError(`no ${what}`) : answer()));
  }

  write(table, write, signal) {
    const { fate } = write;
    if (fate === 'hang') return new Promise(() => {});
    return this.request('write', signal, () => {
      if (fate === 'refuse') return new ServerError('refused');
      const saved = this.carryOut(table, write);
      return fate === 'lose' ? new ServerError('the answer was lost') : saved;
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

  private async request(what, signal, handle) {
    if (++this.requests > MAX_REQUESTS) return new Promise(() => this.fault(4, 'requests go out without end'));
    const request = { what, number: this.requests };
    const close = () => this.open.delete(request);
    if (!signal.aborted) this.open.add(request);
    signal.addEventListener('abort', close);
    try {
      await this.travel();
      signal.throwIfAborted();
      const answer = handle();
      await this.travel();
      signal.throwIfAborted();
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
