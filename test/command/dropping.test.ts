import { expect } from 'chai';
import { cache, cancel, command, dropWhileBusy, outcomeOf } from 'underway';
import { fakeState } from 'underway/testing';
import { delay, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { make } from './kit';

describe('canExecute under @dropWhileBusy', () => {
  useClock();
  const execute = (_id?) => delay(10);
  const key = (id) => id;

  /** `start` makes `blocked` drop its calls for 10 ms, and leaves `free` alone. */
  async function expectDisabled(start, blocked, free?) {
    const enabled = seen(() => blocked.canExecute);
    start();
    expect(enabled).to.eql([true, false]);
    expect(await outcomeOf(blocked.execute())).to.eql({ status: 'cancelled', reason: 'dropped' });
    if (free) expect(free.canExecute).to.equal(true);
    await tick(10);
    expect([enabled[enabled.length - 1], enabled.filter(Boolean).length]).to.eql([true, 2]);
  }

  class Form {
    @dropWhileBusy({ group: 'form' }) save = command(execute);
    @dropWhileBusy({ group: 'form' }) revert = command(execute);
    @dropWhileBusy({ group: 'form' }) async reload() {
      await delay(10);
    }
    @dropWhileBusy({ group: 'row', key }) approve = command(execute);
    @dropWhileBusy({ group: 'row', key }) reject = command(execute);
  }

  it('is false while another command or method of the group runs', async () => {
    const form = make(Form);
    await expectDisabled(form.save.execute, form.revert, make(Form).revert);
    await expectDisabled(() => form.reload(), form.revert);
  });

  it("is false only for the group's busy key", () => {
    const form = make(Form);
    return expectDisabled(form.approve.with(1).execute, form.reject.with(1), form.reject.with(2));
  });

  it('is true again when the other call is cancelled, and does not count as executing', () => {
    const form = make(Form);
    const enabled = seen(() => form.revert.canExecute);
    form.save.execute();
    expect(form.revert.isExecuting).to.equal(false);
    cancel(form);
    expect(enabled).to.eql([true, false, true]);
  });

  it("is false for a bound command in a row's own field, while that field's group runs", () => {
    const form = make(Form);
    class Row {
      @dropWhileBusy({ group: 'row' }) approve = form.approve.with(1);
      @dropWhileBusy({ group: 'row' }) print = command(execute);
    }
    const row = make(Row);
    return expectDisabled(row.print.execute, row.approve, form.approve.with(1));
  });

  it('is false at the concurrency, even with allowConcurrent', () => {
    const upload = command({ execute: dropWhileBusy(execute, { concurrency: 2 }), allowConcurrent: true });
    upload.execute();
    return expectDisabled(upload.execute, upload);
  });

  it('is false while another instance runs, under scope: class', async () => {
    class Row {
      constructor(public id) {}
      @dropWhileBusy({ scope: 'class' }) print = command(execute);
      @dropWhileBusy({
        scope: 'class',
        key() {
          return this.id;
        },
      })
      save = command(execute);
    }
    const [one, twin, other] = [1, 1, 2].map((id) => make(Row, id));
    await expectDisabled(one.print.execute, other.print);
    await expectDisabled(one.save.execute, twin.save, other.save);
  });

  it('is false where a dropped call would follow another', () => {
    const load = command({ execute: dropWhileBusy(execute, { follow: true }), allowConcurrent: true });
    load.execute();
    expect(load.canExecute).to.equal(false);
  });

  it("stays true during a cache's refresh, which gives way", async () => {
    const load = command(cache(dropWhileBusy(execute), { staleAfter: 0 }));
    load.execute();
    await tick(11);
    await load.execute();
    expect(load.canExecute).to.equal(true);
  });

  it('can be read without arguments, although the key needs them', () => {
    for (const key of [(row) => row.id, (...args) => args[0].id])
      expect(command(dropWhileBusy(execute, { key })).canExecute).to.equal(true);
  });

  it('is false while another member of the group is faked as pending', () => {
    const form = make(Form);
    const enabled = seen(() => form.revert.canExecute);
    fakeState(form.save, { status: 'pending' })();
    fakeState(form.approve, { status: 'pending' }, 1);
    expect([enabled, form.reject.with(1).canExecute, form.reject.with(2).canExecute]).to.eql([[true, false, true], false, true]);
  });
});
