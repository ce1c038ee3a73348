import { expect } from 'chai';
import { observable, runInAction } from 'mobx';
import sinon from 'sinon';
import {
  cancel,
  currentRun,
  definePolicy,
  dispose,
  drain,
  latestOnly,
  mustFinish,
  outcomeOf,
  own,
  PagedList,
  poll,
  reset,
  resource,
  stoppable,
  trackAsync,
  withSignal,
  CancelledError,
} from 'underway';
import { catchReports, delay, follow, tick, timers, useClock } from '../support/helpers';

describe('what a call that must finish waits for', () => {
  useClock();
  let vm, sent, requests, onError;
  const request = (value) => (
    requests++,
    currentRun()
      .sleep(10)
      .then(() => value)
  );

  class Vm {
    id = observable.box(1);
    folder = own(
      this,
      resource(
        () => this.id.get(),
        (id) => request(`folder ${id}`),
      ),
    );
    inside = own(
      this,
      resource(
        () => 1,
        async () => `in ${await this.folder.ensure()}`,
      ),
    );
    list = own(this, new PagedList());
    calls = 0;
    job;
    @latestOnly() search() {
      return request('found');
    }
    startJob() {
      return (this.job = own(
        this,
        poll(() => request(++this.calls), { every: 5, until: (calls) => calls > 1 }),
      ));
    }
    startList() {
      return this.list.start(5, true, () => request({ entities: ['row'] }));
    }
  }
  beforeEach(() => ([vm, sent, requests, onError] = [new Vm(), [], 0, sinon.spy()]));

  const bodies = {
    '@stoppable': (wait) => stoppable(async () => void sent.push(await wait())),
    generator: (wait) =>
      function* () {
        sent.push(yield wait());
      },
    plain: (wait) => async () => void sent.push(await wait()),
    guarded: (wait) => async () => {
      const { guard } = currentRun();
      await null;
      sent.push(await guard(wait()));
    },
  };
  const save = (body, owner = vm) => outcomeOf(own(owner, trackAsync(mustFinish(body), { onError }))());

  for (const [what, [wait, expected, count]] of Object.entries({
    'a resource': [() => vm.folder.ensure(), 'folder 1', 1],
    'a resource that waits for another': [() => vm.inside.ensure(), 'in folder 1', 1],
    'a poll': [() => vm.startJob().done, 2, 2],
  })) {
    for (const [name, end] of Object.entries({ cancel, reset, drain, dispose })) {
      it(`goes on: ${what}, after ${name}`, async () => {
        for (const body of Object.values(bodies)) {
          [vm, sent, requests] = [new Vm(), [], 0];
          const outcome = follow(save(body(wait)));
          await tick(5);
          const ended = follow(Promise.resolve(end(vm)));
          await tick(40);
          expect([outcome.value, sent, requests, ended.status, timers()]).to.eql([
            { status: 'success', value: undefined },
            [expected],
            count,
            'fulfilled',
            0,
          ]);
        }
      });
    }
  }

  it("goes on: a list's load, and a resource's reload", async () => {
    save(function* () {
      yield vm.startList();
      yield vm.folder.reload();
      sent.push(vm.list.results.entities, vm.folder.value);
    });
    await tick(5);
    cancel(vm);
    await tick(10);
    dispose(vm);
    await tick(5);
    expect(sent).to.eql([['row'], 'folder 1']);
  });

  it('goes on: a load that has replaced the first one just before a reset', async () => {
    for (const end of [reset, drain]) {
      const outcome = follow(save(bodies.generator(() => vm.folder.ensure())));
      vm.folder.reload();
      end(vm);
      await tick(10);
      expect([outcome.value.status, sent.pop(), vm.folder.value]).to.eql(['success', 'folder 1', undefined]);
    }
  });

  it('is forgotten by a reset all the same, and is cancelled for others who wait', async () => {
    const other = follow(vm.folder.ensure());
    save(bodies.generator(() => vm.folder.ensure()));
    reset(vm);
    await tick(10);
    expect([sent, vm.folder.value, other.error.reason]).to.eql([['folder 1'], undefined, 'cancelled']);
  });

  it('may be asked for only after dispose has begun', async () => {
    const job = vm.startJob();
    save(function* () {
      yield delay(5);
      sent.push(yield vm.folder.ensure(), yield job.done);
    });
    const disposal = follow(dispose(vm));
    await tick(60);
    expect([sent, disposal.status, timers()]).to.eql([['folder 1', 2], 'fulfilled', 0]);
  });

  it('may be a poll that dispose has stopped, and that a guard asks for', async () => {
    const job = vm.startJob();
    save(bodies.guarded(() => job.done));
    const disposal = follow(dispose(vm));
    await tick(60);
    expect([sent, disposal.status, timers()]).to.eql([[2], 'fulfilled', 0]);
  });

  it("is not cancelled by the timeout of the save's own dispose, if it is another owner's resource", async () => {
    const editor = {};
    const outcome = follow(
      save(
        bodies.generator(() => vm.folder.reload()),
        editor,
      ),
    );
    dispose(editor, { timeout: 5 });
    await tick(10);
    expect([outcome.value.error.name, vm.folder.value]).to.eql(['TimeoutError', 'folder 1']);
  });

  it('does not go on if the app has stopped it since dispose began, and the error says so', async () => {
    const job = vm.startJob();
    const outcome = follow(
      save(function* () {
        yield delay(5);
        yield job.done;
      }),
    );
    dispose(vm);
    job.stop();
    await tick(5);
    expect(outcome.value.error.message).to.include('stop() was called');
  });

  it('fails in silence for a save that was cancelled, although a newer save fails with the same load', async () => {
    const folder = resource(
      () => 1,
      () => delay(10).then(() => Promise.reject(new Error('down'))),
    );
    const put = mustFinish(bodies.generator(() => folder.ensure()));
    cancel(put());
    folder.reload();
    const second = follow(put());
    await tick(10);
    expect(second.error.message).to.equal('down');
  });

  it('loads again if a cancel has hit a call of the load just before the save came', async () => {
    const found = resource(
      () => 1,
      () => vm.search(),
    );
    found.reload();
    cancel(vm);
    const outcome = follow(save(bodies.generator(() => found.ensure())));
    await tick(10);
    expect([outcome.value.status, sent]).to.eql(['success', ['found']]);
  });

  it('keeps its owner from closing, when the save is elsewhere', async () => {
    const job = vm.startJob();
    save(
      bodies.generator(() => job.done),
      {},
    );
    await tick(12);
    const disposal = follow(dispose(vm));
    await tick(12);
    expect(disposal.status).to.equal('pending');
    await tick(1);
    expect([sent, disposal.status]).to.eql([[2], 'fulfilled']);
  });

  it('goes on for a step that awaits it during a dispose, and that the save guards only once the step has begun', async () => {
    const job = vm.startJob();
    const step = trackAsync(function* () {
      return yield job.done;
    });
    const saving = mustFinish(async () => {
      const { guard } = currentRun();
      await delay(5);
      return await guard(step());
    });
    const saved = follow(own(vm, saving)());
    const disposal = follow(dispose(vm));
    await tick(100);
    expect([saved.status, disposal.status]).to.eql(['fulfilled', 'fulfilled']);
  });

  it('ends with the save, when the time of dispose is up', async () => {
    const job = own(
      vm,
      poll(() => request(), { every: 5 }),
    );
    const outcome = follow(save(bodies.generator(() => job.done)));
    dispose(vm, { timeout: 40 });
    await tick(40);
    expect([outcome.value.error.name, onError.callCount, timers()]).to.eql(['TimeoutError', 1, 0]);
  });

  for (const [message, wait, disturb] of [
    [
      'Resource.ensure was cancelled: its input changed',
      () => vm.folder.ensure(),
      () => (runInAction(() => vm.id.set(2)), vm.folder.reload()),
    ],
    ['Vm.search was cancelled: a newer call replaced it', () => vm.search(), () => vm.search()],
    ['Poll.done was cancelled: stop() was called', () => vm.startJob().done, () => vm.job.stop()],
  ]) {
    it(`fails it: ${message}`, async () => {
      for (const body of Object.values(bodies)) {
        [vm, onError] = [new Vm(), sinon.spy()];
        const outcome = follow(save(body(wait)));
        await tick(5);
        disturb();
        await tick(20);
        expect(outcome.value.error.message)
          .to.match(/ must finish, but /)
          .and.include(message);
        expect([sent, onError.callCount]).to.eql([[], 1]);
      }
    });
  }

  it("fails it, if it is a call of the app's own policy that goes with its target", async () => {
    const signedIn = definePolicy({ name: 'signedIn', create: () => async (_call, next) => (await vm.search(), next()) });
    const outcome = follow(save(signedIn(async () => sent.push(1))));
    cancel(vm);
    await tick();
    expect(outcome.value.error.message).to.include('Vm.search was cancelled');
  });

  it('ends it quietly, if the app has named that call or thrown the cancellation', async () => {
    const controller = new AbortController();
    const latest = mustFinish(async () => {
      const run = currentRun();
      await delay(5);
      run.throwCancelationIfRunNotLatest();
    });
    const outcomes = Promise.all([
      save(() => vm.search()),
      save(() => withSignal(controller.signal, () => vm.folder.ensure())),
      save(() => Promise.reject(new CancelledError())),
      [latest(), latest()].map(outcomeOf)[0],
    ]);
    cancel(vm, 'search');
    controller.abort();
    await tick(5);
    expect([(await outcomes).map(({ status }) => status), onError.callCount]).to.eql([Array(4).fill('cancelled'), 0]);
  });

  it('is sent from each of two nested finally blocks before its target closes', async () => {
    const put = own(
      vm,
      mustFinish(async (text) => sent.push(await request(text))),
    );
    const edit = stoppable(async () => {
      try {
        try {
          await delay(100);
        } finally {
          await put('first');
        }
      } finally {
        await put('second');
      }
    });
    own(vm, edit)();
    const disposal = follow(dispose(vm).then(() => [...sent]));
    await tick(20);
    expect(disposal.value).to.eql(['first', 'second']);
  });

  it('fails if, after a plain await, it ends with a call that a closed target of its app has swallowed', async () => {
    const put = own(vm, trackAsync(request));
    await dispose(put);
    const outcome = follow(save(async () => (await null, void (await put()))));
    await tick();
    expect(outcome.value.error.message).to.include('dispose an owner of both');
  });

  it('reports once that it has come to a closed target, with no onError', async () => {
    const reports = catchReports();
    const put = own(vm, mustFinish(request));
    await dispose(vm);
    await Promise.allSettled([put(), put()]);
    expect(reports.map(String)).to.eql(['Error: request must finish, but was called after its target was disposed']);
  });
});
