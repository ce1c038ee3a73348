import { expect } from 'chai';
import { autorun } from 'mobx';
import { cancel, dispose } from 'underway';
import { currentScope } from '../../src/runtime/engine/run';
import { delay, follow, tick, useClock } from '../support/helpers';
import { load } from './helpers';

describe('a stoppable wrapper that is made in a body', () => {
  useClock();

  /** In `code`, WORK is a wrapper that logs as it starts and 10 ms later. */
  function start(code, marker = '@stoppable()') {
    const log = [];
    const withLock = (work) => delay(5).then(work);
    const { Vm } = load(
      `import { currentRun, limit, mustFinish, poll, resource, stoppable, trackAsync } from 'underway';
      import { delay, log, withLock } from 'app';
      export class Vm { ${marker} async load() { ${code} } }`.replaceAll(
        'WORK',
        "stoppable(async () => { log.push('start'); log.push(await delay(10, 'end')); })",
      ),
      { modules: { app: { delay, log, withLock } } },
    );
    const vm = new Vm();
    return { vm, log, call: follow(vm.load()) };
  }

  async function logOf(code, cancelAt, marker?) {
    const { vm, log } = start(code, marker);
    await tick(cancelAt);
    cancel(vm);
    await tick(50);
    return log;
  }

  for (const code of [
    'await Promise.all([1].map(WORK));',
    'await currentRun().guard(Promise.all([1].map(WORK)));',
    'const all = [1].map(WORK); await delay(20); await all[0];',
    'const one = WORK; await Promise.all([1].map(() => one()));',
    'await 0; [1].forEach(WORK); await delay(20);',
    'await Promise.all([1].map(limit(WORK, 1)));',
  ]) {
    it(`stops with it: ${code}`, async () => {
      expect([await logOf(code, 7), await logOf(code, 30)]).to.eql([['start'], ['start', 'end']]);
    });
  }

  for (const code of [
    'await delay(5).then(WORK);',
    'await withLock(WORK);',
    'return withLock(WORK as any).finally(() => {});',
    'const locked = withLock(WORK); await locked;',
    'await Promise.all([1].map(() => withLock(WORK)));',
  ]) {
    it(`stops with it, or does not start: ${code}`, async () => {
      expect([await logOf(code, 2), await logOf(code, 7), await logOf(code, 30)]).to.eql([[], ['start'], ['start', 'end']]);
    });
  }

  it('stops with an unmarked body that has not yet awaited', async () => {
    expect(await logOf('await withLock(WORK);', 2, '@trackAsync()')).to.eql([]);
  });

  for (const code of [
    'await withLock(mustFinish(WORK));',
    'await Promise.all([1].map(mustFinish(WORK)));',
    'await delay(5).finally(WORK);',
    'try { await delay(5); } finally { await withLock(WORK); }',
    'const clean = WORK; try { await delay(5); } finally { await clean(); }',
    'setTimeout(WORK, 5); await delay(20);',
    'this.handler = WORK; await withLock(this.handler);',
    'const handler = WORK; this.handler = handler; await withLock(handler);',
    'class Child { load = WORK; } await withLock(new Child().load);',
    'const make = async () => WORK; await make().then(withLock);',
    'this.poll = await Promise.resolve(poll(WORK, { every: 1000 })); await delay(20);',
  ]) {
    it(`lives on: ${code}`, async () => {
      expect(await logOf(code, 2)).to.eql(['start', 'end']);
    });
  }

  it("lives on as a resource's loader", async () => {
    const { vm, log } = start('this.book = resource(() => 1, WORK); await delay(20);');
    cancel(vm);
    const stop = autorun(() => vm.book.value);
    await tick(10);
    stop();
    expect(log).to.eql(['start', 'end']);
  });

  it('is spared with a @mustFinish body', async () => {
    const { vm, log } = start('await withLock(WORK);', '@mustFinish() @stoppable()');
    dispose(vm);
    await tick(20);
    expect(log).to.eql(['start', 'end']);
  });

  it('leaves nothing on the run for a call that has ended', async () => {
    const { vm, log } = start('await 0; this.look(); await Promise.all([1, 2, 3].map(WORK)); this.look();');
    const counts = [];
    vm.look = () => counts.push(currentScope().run.abortHandlers.size);
    await tick(10);
    expect([log.length, counts[1]]).to.eql([6, counts[0]]);
  });
});
