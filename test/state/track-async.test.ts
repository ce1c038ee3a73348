import { expect } from 'chai';
import { cancel, isBusy, latestOnly, limit, stateOf, trackAsync } from 'underway';
import { catchReports, delay, rejectionOf, tick, useClock } from '../support/helpers';

describe('@trackAsync', () => {
  useClock();
  let log;
  const hooks = {
    onExecutionStart: (_vm, name, count) => log.push(`start ${name} ${count}`),
    onExecutionEnd: (_vm, name, count, any) => log.push(`end ${name} ${count} ${any}`),
  };
  beforeEach(() => (log = []));

  it('fires the hooks before the body and before the caller resumes', async () => {
    class Vm {
      @trackAsync(hooks) async load() {
        log.push('body');
      }
    }
    await new Vm().load();
    expect(log).to.eql(['start load 1', 'body', 'end load 0 false']);
  });

  it("counts the member's calls, and looks across the tracked members only", async () => {
    class Vm {
      @trackAsync(hooks) a(ms) {
        return delay(ms);
      }
      @trackAsync(hooks) b(ms) {
        return delay(ms);
      }
      @limit(1) policyOnly(ms) {
        return delay(ms);
      }
    }
    const vm = new Vm();
    Promise.all([vm.a(10), vm.a(20), vm.b(30), vm.policyOnly(40)]);
    await tick(30);
    expect(log).to.eql(['start a 1', 'start a 2', 'start b 1', 'end a 1 true', 'end a 0 true', 'end b 0 false']);
    expect(isBusy(vm)).to.equal(true);
  });

  it('turns a synchronous throw into a rejection, and ends', async () => {
    const error = new Error('no');
    class Vm {
      @trackAsync(hooks) load() {
        throw error;
      }
    }
    const vm = new Vm();
    expect(await rejectionOf(vm.load())).to.equal(error);
    expect([log, isBusy(vm)]).to.eql([['start load 1', 'end load 0 false'], false]);
  });

  it('starts a replacement before it ends the replaced call, and is idle after one that never awaits', async () => {
    class Vm {
      @latestOnly() @trackAsync(hooks) async load(wait) {
        if (wait) await delay(100);
      }
    }
    const vm = new Vm();
    await Promise.all([vm.load(true), vm.load(false)]);
    expect([log, isBusy(vm)]).to.eql([['start load 1', 'start load 2', 'end load 1 true', 'end load 0 false'], false]);
  });

  it('reports a hook that throws, and goes on', async () => {
    const reports = catchReports();
    const fail = () => {
      throw new Error('hook');
    };
    const load = trackAsync(async () => 1, { onExecutionStart: fail, onExecutionEnd: fail });
    expect([await load(), isBusy(load), reports.map(String)]).to.eql([1, false, ['Error: hook', 'Error: hook']]);
  });

  it('prefers reportError where there is one', async () => {
    const reports = [];
    globalThis.reportError = (error) => reports.push(error.name);
    await trackAsync(async () => {}, { onExecutionStart: () => JSON.parse('') })().finally(() => delete globalThis.reportError);
    expect(reports).to.eql(['SyntaxError']);
  });

  it('never runs the body of a call that its start hook cancels', async () => {
    const load = trackAsync(
      trackAsync(async () => log.push('body'), hooks),
      { onExecutionStart: () => cancel(load) },
    );
    await load();
    expect(log).to.eql(['start anonymous 1', 'end anonymous 0 false']);
  });

  it('swallows cancellation unless told not to', async () => {
    const [quiet, loud] = [trackAsync(() => delay(10)), trackAsync(() => delay(10), { swallowCancelationException: false })];
    const calls = [quiet(), loud()];
    calls.forEach((call) => cancel(call));
    expect(await calls[0]).to.equal(undefined);
    expect(await rejectionOf(calls[1])).to.include({ name: 'AbortError', reason: 'cancelled' });
  });

  it('lets a cancellation through if any of two says so', async () => {
    const call = trackAsync(trackAsync(() => delay(10), { swallowCancelationException: false }))();
    cancel(call);
    expect((await rejectionOf(call)).reason).to.equal('cancelled');
  });

  it('gives the hooks of a wrapped function that function, whatever `this` is', async () => {
    const targets = [];
    const load = trackAsync(async () => {}, { onExecutionStart: (target) => targets.push(target) });
    await load.call({});
    expect(targets).to.eql([load]);
  });

  it('swallows failures when told to, and keeps them in the state', async () => {
    const error = new Error('no');
    const load = trackAsync(() => Promise.reject(error), { swallowErrors: true });
    expect(await load()).to.equal(undefined);
    expect(stateOf(load)).to.include({ status: 'error', error });
  });
});
