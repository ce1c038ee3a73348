import { expect } from 'chai';
import { cache, cancel, debounce, definePolicy, flush, isCancelled, limit, stateOf, timeout, trackAsync } from 'underway';
import { delay, follow, rejectionOf, tick, useClock } from '../support/helpers';
import { makeWork } from '../support/work';

describe('definePolicy', () => {
  useClock();
  const policyOf = (handler) => definePolicy({ name: 'mine', create: () => handler });

  it('gives the handler the call, and works bare', async () => {
    let seen;
    const logged = policyOf((call, next) => ((seen = call), next()));
    class Vm {
      @logged async load(id) {
        return [this, id];
      }
    }
    const vm = new Vm();
    expect([await vm.load(7), seen.target === vm, seen.name, seen.args, seen.signal.aborted]).to.eql([
      [vm, 7],
      true,
      'load',
      [7],
      false,
    ]);
    const inner = logged(async function find() {});
    await trackAsync(inner)();
    expect([seen.target === inner, seen.name]).to.eql([true, 'find']);
  });

  it('creates a handler for each instance, scope or key, with the options, and keeps that of a key for keepFor', async () => {
    const made = [];
    const counted = definePolicy({
      name: 'counted',
      keepFor: ({ keep = 0 }) => keep,
      create: ({ tag }) => (made.push(tag), (_call, next) => next()),
    });
    class Vm {
      @counted({ tag: 'own', group: 'not ours' }) async own() {}
      @counted({ tag: 'class', scope: 'class', group: 'not ours' }) async common() {}
      @counted({ tag: 'key', key: (id) => id, keep: 100 }) async keyed(_id) {}
    }
    const [vm, other] = [new Vm(), new Vm()];
    await Promise.all([vm.own(), vm.own(), other.own(), vm.common(), other.common(), vm.keyed(1), vm.keyed(2)]);
    expect(made.splice(0)).to.eql(['own', 'own', 'class', 'key', 'key']);
    for (const ms of [50, 99, 11, 100]) made.push(await tick(ms).then(() => vm.keyed(ms === 11 ? 3 : 1)));
    expect(made).to.eql([undefined, undefined, 'key', undefined, 'key', undefined]);
  });

  it('makes a new handler for a key whose time is up, also between two sweeps', async () => {
    let made = 0;
    const load = definePolicy({ name: 'kept', keepFor: 100, create: () => (made++, (_call, next) => next()) })(async () => {}, {
      key: (id) => id,
    });
    for (const [ms, id] of [
      [0, 'a'],
      [50, 'b'],
      [50, 'a'],
      [50, 'b'],
    ])
      await tick(ms).then(() => load(id));
    expect(made).to.equal(4);
  });

  it('gives a policy beneath the arguments of next to take its key from', async () => {
    const { work, starts } = makeWork({ ms: 0 });
    const load = policyOf(({ args: [id] }, next) => next([id.toLowerCase()]))(cache(work));
    expect([await load('A'), await load('a'), starts.length]).to.eql(['a', 'a', 1]);
  });

  it('runs what is beneath any number of times, with other arguments, and aborts what is left when the handler answers', async () => {
    const { work, starts, runs, aborted } = makeWork({ ms: 20 });
    const hedged = policyOf((_call, next) =>
      Promise.race([next(['first']), delay(5).then(() => next(['second'])), delay(30).then(() => next())]),
    );
    const load = limit(hedged(work), 1);
    const calls = Promise.all([load(), load()]);
    await tick(100);
    expect([await calls, starts, aborted()]).to.eql([
      ['first', 'first'],
      ['first@0', 'second@5', 'first@25', 'second@30'],
      [false, true, false, true],
    ]);
    expect(isCancelled(runs[1].signal.reason)).to.equal(true);
  });

  it('aborts the signal and each next with the call, and counts the call as queued until the first', async () => {
    const [{ work, aborted }, log] = [makeWork(), []];
    const slow = policyOf(async (call, next) => {
      const early = call.args[0] ? call.signal : undefined;
      await delay(2);
      const outcomes = await Promise.allSettled([next(), next()]);
      log.push(
        [(early ?? call.signal).reason, ...outcomes.map(({ reason }) => reason), await rejectionOf(next())]
          .map(({ name }) => name)
          .join(),
      );
    });
    const load = timeout(slow(work), 5);
    const calls = [load(true), load(false)];
    calls.forEach(follow);
    expect(stateOf(load)).to.include({ queued: 2, running: 0 });
    await tick(2);
    expect(stateOf(load)).to.include({ queued: 0, running: 4 });
    cancel(calls[0]);
    await tick(10);
    expect([log, aborted()]).to.eql([
      ['AbortError', 'TimeoutError'].map((name) => Array(4).fill(name).join()),
      Array(4).fill(true),
    ]);
  });

  it('lets a cache above keep its result, but not a fallback', async () => {
    const { work, starts } = makeWork({ ms: 0, failures: 1 });
    const load = cache(
      policyOf((_call, next) =>
        next(['changed']).then(
          (value) => `${value}!`,
          () => 'fallback',
        ),
      )(work),
    );
    expect([await load('a'), await load('a'), await load('a'), starts.length]).to.eql(['fallback', 'changed!', 'changed!', 2]);
  });

  it('lets flush through', async () => {
    const save = policyOf((_call, next) => next())(debounce(async () => 'saved', 1000));
    expect(await Promise.all([save(), flush(save)])).to.eql(['saved', undefined]);
  });

  for (const [create, message] of [
    [() => 5, '@mine: the result of create must be a function, not 5'],
    [async () => {}, '@mine: create must give its answer at once'],
    [() => (_call, next) => next('a'), "@mine on work: the arguments of next must be an array, not 'a'"],
    [() => () => JSON.parse(''), 'JSON'],
  ]) {
    it(`fails the call: ${message}`, async () => {
      const load = definePolicy({ name: 'mine', create })(makeWork().work);
      expect([(await rejectionOf(load())).message.includes(message), stateOf(load).status, stateOf(load).queued]).to.eql([
        true,
        'error',
        0,
      ]);
    });
  }

  it('checks its definition', () => {
    const create = () => {};
    expect(() => definePolicy({ create })).to.throw(TypeError, 'definePolicy: name must be a name, not undefined');
    expect(() => definePolicy({ name: 'mine' })).to.throw(TypeError, 'definePolicy: create must be a function');
    expect(() => definePolicy({ name: 'mine', create, keepFor: () => -1 })(create)).to.throw(
      TypeError,
      'the result of keepFor must be',
    );
  });
});
