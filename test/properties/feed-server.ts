import { delay } from '../support/helpers';

/**
 * One user's part of a server. A request takes a time to get in, is carried out, and takes another to get out. `draw` gives
 * those times in turn. Writes are refused as `plan` says.
 */
export class FeedServer {
  posts;
  status = '';
  /** Requests whose callers still wait for them. */
  open = 0;
  isSignedOut = false;
  faults = [];
  /** For each kind of write and post: whether each of the coming requests is to be refused. */
  private plans = new Map();
  private lastId = 100;

  constructor(
    readonly user,
    private draw,
  ) {
    this.posts = Array.from({ length: 10 }, (_, index) => this.newPost(index + 1, index % 2 ? 'odd' : 'even'));
  }

  newPost(id, topic) {
    return { id, key: `${this.user}:${id}`, topic, liked: false, likes: 0, claps: 0, note: '' };
  }

  /** Decides at the click, so that the test knows which edits the server will accept. */
  plan(name, refuses) {
    this.plans.set(name, [...(this.plans.get(name) ?? []), refuses]);
  }

  find = (id) => this.posts.find((post) => post.id === id);
  on = (topic) => this.posts.filter((post) => post.topic === topic);

  readonly api = {
    posts: (topic, page, perPage, signal) =>
      this.request(
        () => ({ entities: this.on(topic).slice((page - 1) * perPage, page * perPage), total: this.on(topic).length }),
        signal,
      ),
    post: (id) => this.request(() => this.find(id) ?? null),
    like: (id, liked) => this.write(`like ${id}`, () => void Object.assign(this.find(id) ?? {}, { liked, likes: +liked })),
    clap: (id) => this.write(`clap ${id}`, () => void (this.find(id) && this.find(id).claps++)),
    remove: (id) => this.write(`remove ${id}`, () => void (this.posts = this.posts.filter((post) => post.id !== id))),
    create: (draft) => this.write('create', () => (this.posts.unshift({ ...draft, id: ++this.lastId }), this.posts[0])),
    saveNote: (id, note) => this.save(note, (text) => Object.assign(this.find(id) ?? {}, { note: text })),
    saveStatus: (status) => this.save(status, (text) => (this.status = text)),
  };

  /** Stores a text in capitals, unless it ends with a `!`. */
  private save(text, store) {
    return this.request(() => {
      if (text.endsWith('!')) throw new Error('refused');
      store(text.toUpperCase());
      return text.toUpperCase();
    });
  }

  private write(name, carryOut) {
    const refuses = this.plans.get(name).shift();
    return this.request(() => {
      const answer = refuses === true || carryOut();
      if (refuses) throw new Error(refuses === 'lost' ? 'no answer' : 'refused');
      return answer;
    });
  }

  private async request(carryOut, signal?) {
    if (this.isSignedOut) this.faults.push(`a request for ${this.user} after the logout`);
    const [wayIn, wayOut] = [this.draw(), this.draw()];
    const onAbort = () => this.open--;
    this.open++;
    signal?.addEventListener('abort', onAbort);
    try {
      await delay(wayIn);
      return structuredClone(carryOut());
    } finally {
      await delay(wayOut);
      signal?.removeEventListener('abort', onAbort);
      if (!signal?.aborted) this.open--;
    }
  }
}
