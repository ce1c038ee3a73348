import { expect } from 'chai';
import { cancel, coalesce, currentRun, debounce, latestOnly, stateOf, subscribe, timeout, trackAsync } from 'underway';
import { catchReports, deferred, delay, tick, useClock } from '../support/helpers';

describe('subscribe', () => {
  useClock();

  function record(target) {
    const events = [];
    subscribe(target, (event) => events.push(event));
    return events;
  }

  it('tells the story of each call', async () => {
    class Vm {
      @coalesce() async load(id) {
        currentRun().progress(1, 2);
        return id;
      }
    }
    const vm = new Vm();
    const events = record(vm);
    await Promise.all([vm.load(7), vm.load(7), new Vm().load(7)]);
    const [{ id }] = events;
    expect(events.map((event) => `${event.id - id} ${event.type}`)).to.eql([
      '0 call',
      '0 start',
      '0 progress',
      '1 call',
      '1 join',
      '0 success',
      '1 success',
    ]);
    expect(events[2].value).to.eql({ done: 1, total: 2 });
    expect(events[5]).to.eql({ type: 'success', id, target: vm, name: 'load', args: [7], value: 7 });
  });

  it('hears all targets until unsubscribed, and ends two subscriptions of one listener apart', async () => {
    let heard = 0;
    const listener = () => heard++;
    const stops = [subscribe(listener), subscribe(listener)];
    const load = trackAsync(async () => {});
    for (const stop of stops) {
      stop();
      await load();
    }
    expect(heard).to.equal(3);
  });

  it("gets a cancelled body's late failure, but not the echo of the abort", async () => {
    const [late, error] = [deferred(), new Error('late')];
    const load = trackAsync((guard) => (guard ? currentRun().guard(late.promise) : late.promise));
    const events = record(load);
    Promise.all([load(false), load(true)]);
    cancel(load);
    late.reject(error);
    await tick();
    expect(events.slice(4).map((event) => event.type)).to.eql(['cancel', 'cancel', 'error']);
    expect(events[6]).to.include({ id: events[0].id, error, late: true });
  });

  it('keeps the order for all when one listener cancels, and the body never runs', () => {
    for (const [moment, expected] of [
      ['call', ['call', 'cancel']],
      ['start', ['call', 'start', 'cancel']],
    ]) {
      const load = trackAsync(() => expect.fail('ran'));
      subscribe(load, (event) => event.type === moment && cancel(load));
      const events = record(load);
      load();
      expect(events.map((event) => event.type)).to.eql(expected);
    }
  });

  it('reports a listener that throws, and goes on', async () => {
    const reports = catchReports();
    const load = trackAsync(() => delay(10, 'done'));
    subscribe(load, () => JSON.parse(''));
    const events = record(load);
    const call = load();
    await tick(10);
    expect([await call, events.length, reports.length]).to.eql(['done', 3, 3]);
  });

  for (const [name, wrap, expected] of [
    ['@debounce', (fn) => debounce(fn, 5), '0 call, 1 call, 0 join, 1 start'],
    [
      '@debounce with no trailing call',
      (fn) => debounce(fn, { wait: 50, leading: true, trailing: false }),
      '0 call, 0 start, 1 call, 1 join',
    ],
    ['@latestOnly with follow', (fn) => latestOnly(fn, { follow: true }), '0 call, 0 start, 1 call, 0 join, 1 start'],
  ]) {
    it(`says which call joins which under ${name}`, async () => {
      const load = wrap(() => delay(10));
      const events = record(load);
      Promise.all([load(), load()]);
      await tick(20);
      expect(events.map(({ id, type }) => `${id - events[0].id} ${type}`).join(', ')).to.equal(
        `${expected}, 0 success, 1 success`,
      );
    });
  }

  it('says that a call joins one that has ended', async () => {
    const load = debounce(async () => {}, { wait: 50, leading: true, trailing: false });
    await load();
    const events = record(load);
    await load();
    expect(events.map(({ type }) => type)).to.eql(['call', 'join', 'success']);
  });

  it("leaves out a body's echo of a timeout, or of an abort as fetch gives it", async () => {
    const echoes = [(signal) => signal.reason, () => new DOMException('aborted', 'AbortError')];
    const load = timeout((echo) => {
      const { signal } = currentRun();
      return delay(10).then(() => Promise.reject(echo(signal)));
    }, 5);
    const events = record(load);
    Promise.allSettled(echoes.map((echo) => load(echo)));
    await tick(10);
    expect(events.filter(({ late }) => late)).to.eql([]);
  });

  it('never runs a body whose call a listener cancels at its start', async () => {
    let runs = 0;
    const load = trackAsync(async () => runs++);
    subscribe(load, ({ type }) => type === 'start' && cancel(load));
    await load();
    expect([runs, stateOf(load).running]).to.eql([0, 0]);
  });
});
