import { expect } from 'chai';
import { $mobx, observable, runInAction } from 'mobx';
import { cache, cancel, coalesce, debounce, dropWhileBusy, isBusy, optimistic, trackAsync } from 'underway';
import { catchReports, deferred, delay, follow, rejectionOf, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';

describe('@optimistic', () => {
  useClock();
  const refusal = new Error('refused');

  /** `set(patch)` makes a call, which the returned object ends. */
  function setter(object) {
    const send = trackAsync(
      optimistic((_patch, end) => end.promise, { apply: (change, patch) => change(object, patch) }),
      { swallowErrors: true },
    );
    return (patch) => {
      const end = deferred();
      const call = send(patch, end);
      return { succeed: () => (end.resolve(), call), fail: () => (end.reject(refusal), call), cancel: () => cancel(call) };
    };
  }

  it('applies at once, on the instance and in one action, also above a wait', async () => {
    class Vm {
      post = observable({ liked: false, likes: 0 });
      @optimistic({
        apply(change, liked) {
          change(this.post, { liked, likes: 1 });
        },
      })
      @debounce(10)
      async like(_liked) {
        throw refusal;
      }
    }
    const vm = new Vm();
    const log = seen(() => `${vm.post.liked} ${vm.post.likes} ${isBusy(vm)}`);
    follow(vm.like(true));
    await tick(10);
    expect(log).to.eql(['false 0 false', 'true 1 true', 'false 0 false']);
  });

  for (const order of [
    [0, 1],
    [1, 0],
  ]) {
    it(`leaves a toggle off when two toggles are refused, in the order ${order}`, async () => {
      const post = { liked: false };
      const calls = [true, false].map((liked) => setter(post)({ liked }));
      for (const index of order) await calls[index].fail();
      expect(post).to.eql({ liked: false });
    });
  }

  it('shows the newest change that is unsettled or has succeeded, for each property apart', async () => {
    const row = { a: 0, b: 0 };
    const set = setter(row);
    const calls = [set({ a: 1, b: 1 }), set({ a: 2 }), set({ a: 3, c: 3 })];
    calls[2].cancel();
    expect(row).to.eql({ a: 2, b: 1 });
    await calls[1].succeed();
    await calls[0].fail();
    expect(row).to.eql({ a: 2, b: 0 });
    row.a = 'later';
    await set({ a: 4 }).fail();
    expect(row.a).to.equal('later');
  });

  it("lets another's write stand, and goes back to it after a later change", async () => {
    const row = { title: 'old' };
    const set = setter(row);
    const first = set({ title: 'mine' });
    row.title = "the server's";
    const second = set({ title: 'mine again' });
    await first.fail();
    expect(row.title).to.equal('mine again');
    await second.fail();
    expect(row.title).to.equal("the server's");
  });

  it("notices another's write of the same value to an observable, and puts back the very object that was there", async () => {
    const row = observable({ liked: false, tags: ['old'] });
    const [set, { tags }] = [setter(row), row];
    const [first, second] = [set({ liked: true, tags: ['new'] }), set({ tags: ['newer'] })];
    runInAction(() => (row.liked = true));
    await second.fail();
    expect([...row.tags]).to.eql(['new']);
    await first.fail();
    expect([row.liked, row.tags === tags]).to.eql([true, true]);
  });

  it('calls the function that apply returns on a failure or cancellation only', async () => {
    const items = [];
    const add = optimistic((_item, fails) => delay(10).then(() => fails && Promise.reject(refusal)), {
      apply: (_change, item) => (items.push(item), () => items.splice(items.indexOf(item), 1)),
    });
    const calls = [add('kept'), add('refused', true), add('cancelled')];
    calls.forEach(follow);
    expect(items).to.have.length(3);
    cancel(calls[2]);
    await tick(10);
    expect(items).to.eql(['kept']);
  });

  it('undoes in the reverse order, and writes nothing when a change beneath a newer one ends', async () => {
    const writes = [];
    const row = {
      get a() {
        return writes.at(-1) ?? 0;
      },
      set a(value) {
        writes.push(value);
      },
    };
    const [first, second] = [setter(row)({ a: 1 }), setter(row)({ a: 2 })];
    await first.fail();
    await second.succeed();
    expect(writes).to.eql([1, 2]);
    const send = optimistic(() => Promise.reject(refusal), {
      apply: (change) => (change(row, { a: 3 }), () => writes.push('undo', 3)),
    });
    await rejectionOf(send());
    expect(writes.slice(2)).to.eql([3, 'undo', 3, 2]);
  });

  it('stops listening to an observable when its last change has ended', async () => {
    const row = observable({ a: 0 });
    const interceptors = () => Object.values(row[$mobx]).filter(Array.isArray).flat().length;
    const before = interceptors();
    const [first, second] = [setter(row)({ a: 1 }), setter(row)({ a: 2 })];
    await first.succeed();
    expect(interceptors()).to.equal(before + 1);
    await second.succeed();
    expect(interceptors()).to.equal(before);
    const third = setter(row)({ a: 3 });
    runInAction(() => (row.a = 3));
    await third.fail();
    expect(row.a).to.equal(3);
  });

  it('reports an undo that throws, and undoes the rest', async () => {
    const [reports, row] = [catchReports(), { a: 0 }];
    const send = optimistic(() => Promise.reject(refusal), { apply: (change) => (change(row, { a: 1 }), () => JSON.parse('')) });
    expect([await rejectionOf(send()), row.a, reports.length]).to.eql([refusal, 0, 1]);
  });

  for (const [cause, apply] of Object.entries({
    'change needs an object to change, not undefined': (change) => change(undefined, {}),
    'the patch must be an object, not 1': (change) => change({}, 1),
    'apply must give its answer at once': async () => {},
    'read only': (change) => change(Object.freeze({ a: 0 }), { a: 1 }),
  })) {
    it(`undoes its changes and runs no body: ${cause}`, async () => {
      const row = { a: 0 };
      const send = optimistic(() => expect.fail('ran'), { apply: (change) => (change(row, { a: 1 }), apply(change)) });
      expect([(await rejectionOf(send())).message.includes(cause), row.a]).to.eql([true, 0]);
    });
  }

  it('undoes the changes of a call that apply cancels, and refuses a change after apply', () => {
    const row = { a: 0 };
    let later;
    const send = optimistic(() => expect.fail('ran'), { apply: (change) => (cancel(send), (later = change)(row, { a: 1 })) });
    send();
    expect(() => later(row, { a: 2 })).to.throw(TypeError, 'change works only until apply returns');
    expect(row.a).to.equal(0);
  });

  for (const [how, [wrap, end]] of Object.entries({
    'share a failure': [(fn) => debounce(fn, 5), (answer) => answer.reject(refusal)],
    'fail in one turn': [(fn) => fn, (answer) => answer.reject(refusal)],
    'are cancelled together': [(fn) => fn, (_answer, remove) => cancel(remove)],
  })) {
    it(`undoes newest first the calls that ${how}, before a caller resumes`, async () => {
      const [items, answer] = [[...'abcd'], deferred()];
      const remove = optimistic(
        wrap(() => answer.promise),
        {
          apply(_change, item) {
            const index = items.indexOf(item);
            items.splice(index, 1);
            return () => items.splice(index, 0, item);
          },
        },
      );
      const seenByCallers = [...'abd'].map((item) => remove(item).catch(() => items.join('')));
      await tick(5);
      end(answer, remove);
      expect(await Promise.all(seenByCallers)).to.eql(['abcd', 'abcd', 'abcd']);
    });
  }

  it('undoes an older call that ends alone without waiting for a newer one', async () => {
    const undone = [];
    const send = optimistic((_name, answer) => answer, { apply: (_change, name) => () => undone.push(name) });
    const calls = [send('failed', Promise.reject(refusal)), send('cancelled', delay(10)), send('newest', delay(10))];
    cancel(calls[1]);
    expect(undone).to.eql(['cancelled']);
    await rejectionOf(calls[0]);
    expect(undone).to.eql(['cancelled', 'failed']);
  });

  for (const [name, wrap] of Object.entries({
    '@dropWhileBusy': (fn) => dropWhileBusy(fn, { follow: true }),
    'a leading @debounce': (fn) => debounce(fn, { wait: 100, leading: true, trailing: false }),
    '@coalesce': (fn) => coalesce(fn, () => 1),
    '@cache': (fn) => cache(fn, { key: () => 1 }),
  })) {
    it(`takes back a change that ${name} answers with an older call's outcome`, async () => {
      const row = { title: 'old' };
      const rename = optimistic(
        wrap((title) => delay(10, title)),
        { apply: (change, title) => change(row, { title }) },
      );
      await Promise.all([rename('sent'), rename('follows'), tick(10)]);
      expect(row.title).to.equal('sent');
      const [answer] = await Promise.all([rename('later'), tick(10)]);
      expect(row.title).to.equal(answer);
    });
  }
});
