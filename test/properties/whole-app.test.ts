import { expect } from 'chai';
import fc from 'fast-check';
import { autorun } from 'mobx';
import { cancel, dispose, invalidate, isBusy, outcomeOf, own, whenIdle } from 'underway';
import { Feed } from '../../samples/feed';
import { follow, tick, timers, useClock } from '../support/helpers';
import { FeedServer } from './feed-server';
import { settings } from './settings';

const clicks = ['like', 'like', 'like', 'clap', 'clap', 'remove', 'create', 'note', 'note', 'status'];
const moves = [
  'open',
  'open',
  'open',
  'open',
  'open',
  'topic',
  'more',
  'refresh',
  'refresh',
  'reload',
  'reload',
  'reload',
  'invalidate',
  'unmount',
  'leave',
  'logout',
];
const aStep = fc.record({
  type: fc.constantFrom(...clicks, ...clicks, ...moves),
  pick: fc.nat(5),
  /** A write whose answer is `'lost'` is carried out, and fails all the same. */
  refuses: fc.constantFrom(false, false, false, false, true, 'lost'),
  pause: fc.constantFrom(0, 0, 1, 5, 15, 40, 150),
});
const someTimes = fc.array(fc.constantFrom(1, 1, 4, 12, 45), { minLength: 5, maxLength: 23 });

/** One user at one screen. It notes what must stay on that screen, and checks every frame against it. */
class Visit {
  readonly feed;
  topic = 'even';
  /** By what it is about: a test of a frame, for an edit that the server will accept. */
  private listPromises = new Map();
  private detailPromises = new Map();
  private statusPromise;
  private claps = new Map();
  private calls = [];
  private lastLikes = {};
  private stop;
  /** How many loads of the list the user is waiting for. */
  private asked = 0;

  constructor(
    app,
    readonly server,
    every,
    private faults,
  ) {
    this.feed = own(app, new Feed(server.api, every));
    this.ask(() => this.feed.choose(this.topic));
    this.feed.open(1);
    this.mount();
  }

  get rows() {
    return this.feed.posts.results.entities;
  }

  mount() {
    this.stop ??= autorun(() => this.checkFrame());
    // As a page does that finds no data when it opens.
    if (!this.feed.posts.state.dataLoaded) this.ask(() => this.feed.posts.getNextPage());
  }

  unmount() {
    this.stop = void this.stop?.();
  }

  private ask(load) {
    this.asked++;
    load().then(() => this.asked--);
  }

  private checkFrame() {
    const { rows, feed, faults } = this;
    const post = feed.detail.value;
    const keys = [...rows, post ?? []].flat().map(({ key }) => key);
    if (keys.some((key) => !key.startsWith(this.server.user))) faults.push(`another user's post: ${keys}`);
    if (post && post.id !== feed.openId) faults.push(`post ${post.id} shows for ${feed.openId}`);
    if (post?.note.match(/\d+/g)?.some((id) => +id !== post.id)) faults.push(`another post's note: ${post.note}`);
    if (new Set(rows.map(({ key }) => key)).size < rows.length) faults.push(`a row shows twice: ${keys}`);
    for (const [name, holds] of this.listPromises) if (!holds(rows)) faults.push(`${name} is gone from the list`);
    for (const [name, holds] of this.detailPromises) if (post && !holds(post)) faults.push(`${name} is gone from the pane`);
    if (!this.asked && feed.posts.state.inFlight && isBusy(feed, ['like', 'remove', 'create']))
      faults.push('a repeat overlaps a write');
    if (this.statusPromise?.(feed.status) === false) faults.push(`the status is ${feed.status}`);
  }

  /** Makes a write. From then on `holds` is true of each frame, unless the write will be refused. */
  private edit(name, refuses, write, { list, pane }: { list?; pane? }) {
    this.listPromises.delete(name);
    this.detailPromises.delete(name);
    this.calls.push(outcomeOf(write()));
    if (list && !refuses) this.listPromises.set(name, list);
    if (pane && !refuses) this.detailPromises.set(name, (post) => post.id !== pane.id || pane.holds(post));
    this.checkFrame();
  }

  step({ type, pick, refuses }) {
    const { feed, server } = this;
    if (!this.stop) return this.mount();
    // A row can be used once it has its real id.
    const usable = this.rows.filter(({ id }) => id > 0);
    const row = usable[pick % usable.length];
    const post = feed.detail.value;
    const letter = refuses ? '!' : 'x';

    if (type === 'like' && row) {
      const [{ id }, liked] = [row, !row.liked];
      const holds = (each) => each.id !== id || (each.liked === liked && each.likes === +liked);
      server.plan(`like ${id}`, refuses);
      this.edit(`like ${id}`, refuses, () => feed.like(id, liked), {
        list: (rows) => rows.every(holds),
        pane: id === feed.openId && { id, holds },
      });
      // Once it has succeeded, a pane that is opened later has it too, whatever is cached.
      const call = (this.lastLikes[id] = this.calls.at(-1));
      call.then(({ status }) => {
        if (status === 'success' && this.lastLikes[id] === call && feed.openId !== id)
          this.detailPromises.set(`like ${id}`, (post) => feed.detail.isRefreshing || holds(post));
      });
    }
    if (type === 'clap' && post) {
      const { id } = post;
      const least = (this.claps.get(id) ?? 0) + +!refuses;
      this.claps.set(id, least);
      server.plan(`clap ${id}`, refuses);
      this.edit(`clap ${id}`, false, () => feed.clap(id), { pane: { id, holds: ({ claps }) => claps >= least } });
    }
    if (type === 'remove' && row) {
      server.plan(`remove ${row.id}`, refuses);
      this.edit(`row ${row.key}`, refuses, () => feed.remove(row.id), { list: (rows) => rows.every(({ id }) => id !== row.id) });
    }
    if (type === 'create' && feed.posts.state.dataLoaded) {
      const draft = server.newPost(-1 - this.calls.length, this.topic);
      server.plan('create', refuses);
      let isPushedOff = false;
      this.edit(`row ${draft.key}`, refuses, () => feed.create(draft), {
        list: (rows) => rows.some(({ key }) => key === draft.key) || (isPushedOff ||= this.hasLeftPages(draft)),
      });
    }
    if (type === 'note' && post) {
      const note = `${post.note} ${post.id}${letter}`;
      this.edit(`note ${post.id}`, refuses, () => feed.saveNote(post.id, note), {
        pane: { id: post.id, holds: (each) => each.note.toUpperCase() === note.toUpperCase() },
      });
    }
    if (type === 'status') {
      const status = feed.status + letter;
      this.statusPromise = undefined;
      this.calls.push(outcomeOf(feed.saveStatus(status)));
      if (!refuses) this.statusPromise = (text) => text.toUpperCase() === status.toUpperCase();
    }

    if (type === 'open') feed.open(row?.id);
    if (type === 'topic') {
      // An update belongs to the criteria of its moment.
      this.listPromises.clear();
      this.ask(() => feed.choose((this.topic = pick % 2 ? 'odd' : 'even')));
    }
    if (type === 'more') this.ask(() => feed.posts.getNextPage());
    if (type === 'refresh') this.ask(() => feed.posts.refresh());
    if (type === 'reload') feed.detail.reload();
    if (type === 'invalidate') invalidate(feed);
    if (type === 'unmount' || type === 'leave') this.unmount();
    if (type === 'leave') cancel(feed);
  }

  /** Whether the server has it, but on no page that is loaded. */
  private hasLeftPages({ key }) {
    return this.server.on(this.topic).findIndex((post) => post.key === key) >= 3 * this.feed.posts.results.page;
  }

  checkAtRest() {
    const { feed, server, rows } = this;
    const listed = ({ id, key, liked, likes }) => ({ id, key, liked, likes });
    const all = server.on(this.topic).map(listed);
    expect(rows.map(listed), 'the list').to.eql(feed.posts.state.hasMorePages ? all.slice(0, rows.length) : all);
    expect(feed.posts.results.total, 'its total').to.equal(all.length);
    expect(feed.detail.value, 'the pane').to.eql(feed.openId && (server.find(feed.openId) ?? null));
    expect(feed.status, 'the status').to.equal(server.status);
  }

  /** Every write has succeeded, or its failure has been reported. */
  async checkWrites() {
    const lost = (await Promise.all(this.calls)).filter(
      ({ status, error }) => status !== 'success' && !this.feed.errors.includes(error),
    );
    expect([lost, this.server.faults, this.server.open]).to.eql([[], [], 0]);
  }
}

async function play(times, every, steps) {
  const [app, faults, visits] = [{}, [], []];
  let drawn = 0;
  const logIn = () =>
    visits[
      visits.push(new Visit(app, new FeedServer(`user${visits.length}`, () => times[drawn++ % times.length]), every, faults)) - 1
    ];
  const logOut = (visit, timeout) => {
    visit.unmount();
    return follow(dispose(visit.feed, { timeout }).then(() => (visit.server.isSignedOut = true)));
  };

  let visit = logIn();
  try {
    for (const step of steps) {
      if (step.type === 'logout') [, visit] = [logOut(visit, step.refuses ? 10 : 5000), logIn()];
      else visit.step(step);
      await tick(step.pause);
    }
    visit.mount();
    await tick();
    // A poll would mend what the writes have left wrong, so the screen is compared as soon as all is quiet.
    for (let ms = 0; ms < 10_000 && (isBusy(app) || visit.server.open); ms += 10) await tick(10);
    expect([...new Set(faults)].join('; ')).to.equal('');
    visit.checkAtRest();
  } finally {
    logOut(visit, 5000);
    await tick(6000);
  }
  await whenIdle(app);
  for (const each of visits) await each.checkWrites();
  expect(timers()).to.equal(0);
}

describe("a whole app, written by the manual's recipes @once", function () {
  this.timeout(0);
  useClock();

  it('loses no edit and no text, shows the server at rest, and leaves nothing of a user behind', () =>
    fc.assert(
      fc.asyncProperty(someTimes, fc.constantFrom(Infinity, Infinity, 60), fc.array(aStep, { maxLength: 30, size: 'max' }), play),
      settings(500),
    ));
});
