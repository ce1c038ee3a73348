import { expect } from 'chai';
import {
  cache,
  callsOf,
  coalesce,
  command,
  currentRun,
  debounce,
  dispose,
  limit,
  mustFinish,
  own,
  retry,
  timeout,
  trackAsync,
  trackFields,
  watchState,
} from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';

describe('callsOf', () => {
  useClock();

  it('stays in order when one child takes the place of another between two reads', async () => {
    const app = {};
    const [old, leaving, staying] = [0, 1, 2].map(() => mustFinish((_name) => delay(10)));
    [old('old'), own(app, leaving)('leaving'), own(app, staying)('staying')].forEach(follow);
    const names = () => callsOf(app).map(({ args }) => args[0]);
    expect(names()).to.eql(['leaving', 'staying']);
    dispose(leaving);
    own(app, old);
    expect(names()).to.eql(['old', 'staying']);
    await tick(10);
    expect(names()).to.eql([]);
  });

  class Tray {
    @trackAsync({ key: (name) => name }) @limit(1) async upload(name) {
      const run = currentRun();
      await run.sleep(5);
      run.progress(1, 2);
      run.progress(1, 2);
      await run.sleep(5);
      return name;
    }
    @mustFinish() save(_name) {
      return delay(10);
    }
    @trackAsync() send = command(() => delay(10));
    constructor() {
      trackFields(this);
    }
  }
  const names = (calls) => calls.map(({ args }) => args[0]).join('');
  let tray;
  beforeEach(() => (tray = new Tray()));

  it('selects as isBusy does, oldest first', () => {
    const app = {};
    own(app, tray).upload('a');
    tray.save('b');
    own(app, new Tray()).upload('c');
    tray.upload('d');
    const selections = [
      [app],
      [tray],
      [tray, 'upload'],
      [tray, ['upload', 'save']],
      [tray, 'upload', 'd'],
      [tray, tray.save],
      [tray, 'send'],
    ];
    expect(selections.map((args) => names(callsOf(...args)))).to.eql(['abcd', 'abd', 'ad', 'abd', 'd', 'b', '']);
    expect(() => callsOf(tray, 'nope')).to.throw(TypeError, 'callsOf: Tray.nope is not a decorated member');
    expect(() => callsOf(tray, 'save', 1)).to.throw(TypeError, 'no `key` option');
  });

  for (const [what, args] of Object.entries({
    'a target': [],
    'a member': ['upload'],
    'several members': [['upload', 'save']],
    'a key': ['upload', 'a'],
  })) {
    it(`of ${what} is the same frozen array until a call comes or goes`, async () => {
      const lists = seen(() => callsOf(tray, ...args));
      tray.upload('a');
      tray.upload('a');
      const both = callsOf(tray, ...args);
      await tick(9);
      expect(callsOf(tray, ...args))
        .to.equal(both)
        .and.satisfy(Object.isFrozen);
      await tick(11);
      expect(lists.map(names)).to.eql(['', 'a', 'aa', 'a', '']);
      expect(lists[3][0]).to.equal(both[1]);
    });
  }

  it('follows the targets that an owner gains and disposes', () => {
    const app = {};
    tray.save('a');
    const lists = seen(() => names(callsOf(app)));
    own(own(app, {}), tray);
    tray.save('b');
    dispose(tray);
    expect([lists, names(callsOf(tray))]).to.eql([['', 'a', 'ab', ''], 'ab']);
  });

  it('lists a command in a decorated field once, under the name that was asked for', () => {
    own(tray, tray.send).execute();
    expect([callsOf(tray), callsOf(tray.send)].map((calls) => calls.map(({ name }) => name))).to.eql([['send'], ['execute']]);
    expect(callsOf(tray)[0].target).to.equal(tray);
  });

  it('runs the observer of an item only when that item changes', async () => {
    for (const name of 'abc') tray.upload(name);
    const item = callsOf(tray, 'upload')[1];
    const states = seen(() => `${item.status} ${item.progress?.done}`);
    await tick(30);
    expect(states).to.eql(['queued undefined', 'running undefined', 'running 1']);
  });

  it('cancels one call, also one that must finish', async () => {
    const calls = [tray.save('a'), tray.save('b')].map(follow);
    const { cancel } = callsOf(tray)[0];
    cancel();
    await tick(10);
    expect(calls.map(({ status }) => status)).to.eql(['rejected', 'fulfilled']);
  });

  for (const [name, wrap] of Object.entries({
    'its own': (fn) => retry(fn, { attempts: 3, delay: 10 }),
    'a shared one, above': (fn) => coalesce(retry(fn, { attempts: 3, delay: 10 })),
    'a shared one, beneath': (fn) => retry(coalesce(fn), { attempts: 3, delay: 10 }),
  })) {
    it(`shows the attempts of a run: ${name}`, async () => {
      let count = 0;
      const load = wrap(() => delay(5).then(() => ++count < 3 && Promise.reject(`failure ${count}`)));
      load();
      if (name !== 'its own') load();
      const item = callsOf(load).at(-1);
      const states = seen(() => `${item.status} ${item.attempt} ${item.error}`);
      await tick(35);
      expect(states.filter((state) => state !== 'queued 2 failure 1' && state !== 'queued 3 failure 2')).to.eql([
        'running 1 undefined',
        'queued 1 failure 1',
        'running 2 failure 1',
        'queued 2 failure 2',
        'running 3 failure 2',
      ]);
    });
  }

  it('shows a call as queued while the body of its timed-out attempt runs on', async () => {
    const load = retry(
      timeout(() => delay(100), 5),
      { attempts: 2, delay: 10 },
    );
    follow(load());
    const states = seen(() => callsOf(load)[0]?.status);
    await tick(20);
    expect(states).to.eql(['running', 'queued', 'running', undefined]);
  });

  it('shows the callers of one burst as running together, with no framework', async () => {
    const save = debounce(() => delay(10), 5);
    const states = [];
    watchState(
      () =>
        callsOf(save)
          .map(({ status }) => status[0])
          .join(''),
      (state) => states.push(state),
    );
    save();
    save();
    await tick(15);
    expect(states).to.eql(['q', 'qq', 'rr', '']);
  });

  it("leaves out a cache's refresh", async () => {
    const load = cache(() => delay(10), { staleAfter: 0 });
    await Promise.all([load(), tick(10)]);
    await load();
    expect(callsOf(load)).to.eql([]);
  });
});
