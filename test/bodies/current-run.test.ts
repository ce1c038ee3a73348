import { expect } from 'chai';
import { BehaviorSubject, EMPTY, Subject, throwError } from 'rxjs';
import {
  cancel,
  CancelledError,
  currentRun,
  debounce,
  getCurrentRunTracker,
  isBusy,
  isCancelled,
  latestOnly,
  limit,
  reset,
  stateOf,
  trackAsync,
} from 'underway';
import { deferred, delay, follow, rejectionOf, tick, timers, useClock } from '../support/helpers';
import { seen } from '../support/observe';

describe('the run tracker', () => {
  useClock();

  /** A wrapped function that takes 10 ms, and the trackers of its runs. */
  function recording(wrap) {
    const runs = [];
    return { runs, load: wrap(() => (runs.push(currentRun()), delay(10))) };
  }

  it("is the body's own, also after a nested call", async () => {
    class Vm {
      @trackAsync() async inner() {
        return currentRun();
      }
      @trackAsync() async outer() {
        const before = currentRun();
        const inner = this.inner();
        return [before === getCurrentRunTracker(this, 'outer'), before === (await inner), before.attempt];
      }
    }
    expect(await new Vm().outer()).to.eql([true, false, 1]);
  });

  it('says what to do when asked in the wrong place', async () => {
    class Vm {
      @trackAsync() async load(ask) {
        return ask(this);
      }
      @trackAsync() async other() {}
    }
    const messageOf = async (ask) => (await rejectionOf(new Vm().load(ask))).message;
    expect(currentRun).to.throw(TypeError, "before the body's first await");
    expect(await messageOf((vm) => Promise.resolve().then(() => getCurrentRunTracker(vm, 'load')))).to.include(
      'no body of Vm.load is running',
    );
    expect(await messageOf((vm) => getCurrentRunTracker(vm, 'other'))).to.include(
      'asked for Vm.other, but the running body is Vm.load',
    );
    expect(await messageOf(() => getCurrentRunTracker(new Vm(), 'load'))).to.include('Vm.load of another instance');
  });

  it("is not lent to a nested call's hooks", async () => {
    let error;
    const onExecutionStart = () => expect(currentRun).to.throw(TypeError) && (error = 'thrown');
    await trackAsync(() => trackAsync(async () => {}, { onExecutionStart })())();
    expect(error).to.equal('thrown');
  });

  it('stops being the latest when a newer body starts, not when its call queues', async () => {
    const { runs, load } = recording((fn) => limit(fn, 1));
    Promise.all([load(), load()]);
    expect(runs[0].isRunStillLatest()).to.equal(true);
    await tick(10);
    expect(runs.map((run) => run.isRunStillLatest())).to.eql([false, true]);
    expect(runs[0].throwCancelationIfRunNotLatest).to.throw().that.includes({ reason: 'superseded' });
  });

  it('is the latest for each key apart', async () => {
    const { runs, load } = recording((fn) => trackAsync(fn, { key: (id) => id }));
    Promise.all([load('a'), load('b'), load('a')]);
    expect(runs.map((run) => run.isRunStillLatest())).to.eql([false, true, true]);
    await tick(10);
    load('b');
    expect(runs.map((run) => run.isRunStillLatest())).to.eql([false, false, true, true]);
  });

  it('makes a stale run a cancelled call, not an error', async () => {
    const load = trackAsync(async (ms) => {
      const run = currentRun();
      await delay(ms);
      run.throwCancelationIfRunNotLatest();
      return ms;
    });
    const calls = Promise.all([load(5), load(10)]);
    await tick(5);
    expect(stateOf(load).error).to.equal(undefined);
    await tick(5);
    expect(await calls).to.eql([undefined, 10]);
  });

  it('aborts the signal on cancellation and never on success, however late it is read', async () => {
    const { runs, load } = recording(latestOnly);
    load();
    const early = runs[0].signal;
    load();
    load();
    await tick(10);
    cancel(load);
    expect([early.aborted, runs[1].signal.aborted, runs[2].signal.aborted]).to.eql([true, true, false]);
    expect(early.reason.reason).to.equal('superseded');
  });

  it('guards a promise: its outcome, or a rejection on abort', async () => {
    const { runs, load } = recording(trackAsync);
    load();
    const error = new Error('no');
    expect(await runs[0].guard(Promise.resolve(1))).to.equal(1);
    expect(await rejectionOf(runs[0].guard(Promise.reject(error)))).to.equal(error);
    const late = deferred();
    const guarded = runs[0].guard(late.promise);
    runs[0].guard(late.promise);
    cancel(load);
    late.reject(error);
    expect(isCancelled(await rejectionOf(guarded))).to.equal(true);
    expect(isCancelled(await rejectionOf(runs[0].guard(Promise.resolve(1))))).to.equal(true);
  });

  it('cancels a guarded toolkit call', () => {
    const inner = trackAsync(() => delay(10));
    const outer = trackAsync(async () => void (await currentRun().guard(inner())));
    cancel(outer());
    expect(isBusy(inner)).to.equal(false);
  });

  it('sleeps for any length, and leaves no timer when aborted', async () => {
    const nap = trackAsync((ms) => currentRun().sleep(ms));
    const [long, forever] = [nap(2 ** 31 + 1000), nap(Infinity)].map(follow);
    await tick(2 ** 31 + 999);
    expect(long.status).to.equal('pending');
    await tick(1);
    expect([long.status, forever.status]).to.eql(['fulfilled', 'pending']);
    nap(10);
    cancel(nap);
    expect(timers()).to.equal(0);
    expect((await rejectionOf(nap(-1))).message).to.include('ms must be a number of ms from 0, not -1');
  });

  it('shows the progress of live runs only', () => {
    const { runs, load } = recording(latestOnly);
    load();
    runs[0].progress(1, 4);
    expect(stateOf(load).progress).to.eql({ done: 1, total: 4 });
    load();
    runs[0].progress(2, 4);
    expect(stateOf(load).progress).to.equal(undefined);
    expect(() => runs[1].progress(NaN, 4)).to.throw(TypeError, 'done must be a number from 0, not NaN');
  });

  it('guards an observable: its first value or error, and no subscription after that or an abort', async () => {
    const { runs, load } = recording(trackAsync);
    load();
    const [{ guard }, subject, current] = [runs[0], new Subject(), new BehaviorSubject('now')];
    const first = guard(subject);
    subject.next('one');
    expect([subject.observed, await first, await guard(current), current.observed]).to.eql([false, 'one', 'now', false]);
    expect(await rejectionOf(guard(throwError(() => 'down')))).to.equal('down');
    expect((await rejectionOf(guard(EMPTY))).message).to.include('the observable completed without a value');
    const waiting = guard(subject);
    cancel(load);
    expect([subject.observed, isCancelled(await rejectionOf(waiting))]).to.eql([false, true]);
    expect(isCancelled(await rejectionOf(guard({ subscribe: () => expect.fail('subscribed') })))).to.equal(true);
  });

  it('aborts the signal of a body that ends by throwing a cancellation, and of no other', async () => {
    const signals = [];
    const load = trackAsync((error) => (signals.push(currentRun().signal), Promise.reject(error)), { swallowErrors: true });
    await Promise.all([load(new CancelledError()), load(new Error())]);
    expect(signals.map(({ aborted }) => aborted)).to.eql([true, false]);
  });

  it('shows a change of either number, and clears the progress when an idle member is called', async () => {
    const { runs, load } = recording((fn) => debounce(fn, 5));
    const totals = seen(() => stateOf(load).progress?.total);
    load();
    await tick(5);
    for (const total of [4, 4, 5]) runs[0].progress(1, total);
    await tick(10);
    load();
    expect(totals).to.eql([undefined, 4, 5, undefined]);
  });

  it('sees a newer call of its key after that key was forgotten', async () => {
    const { runs, load } = recording((fn) => trackAsync(fn, { key: (id) => id }));
    load('a');
    await tick(10);
    reset(load);
    expect(runs[0].isRunStillLatest()).to.equal(true);
    load('a');
    expect(runs[0].isRunStillLatest()).to.equal(false);
  });
});
