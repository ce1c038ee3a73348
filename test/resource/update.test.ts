import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import { cache, dispose, invalidate, optimistic, prime, reset, resource, stoppable } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe("a resource's update", () => {
  useClock();
  let room, server, requests, chat;
  const fetchMessages = (id) => delay(10, (requests.push(id), [...server[id]]));
  const append = (text) => (messages) => [...messages, text];
  function push(text, to = chat) {
    server[room.get()].push(text);
    to.update(append(text));
  }
  function open(load = fetchMessages, options = {}) {
    const opened = resource(() => room.get(), load, options);
    autorun(() => opened.value);
    return (chat = opened);
  }
  const enter = (id) => (runInAction(() => room.set(id)), tick(20));
  beforeEach(() => ([room, server, requests] = [observable.box(1), { 1: ['a'], 2: ['x'] }, []]));

  it('shows at once, and loads nothing', async () => {
    open();
    await tick(20);
    push('b');
    expect(chat.value).to.eql(['a', 'b']);
    await tick(100);
    expect(requests).to.eql([1]);
  });

  it('waits for the first value, whose load goes on', async () => {
    open();
    await tick(1);
    const ensured = follow(chat.ensure());
    push('b');
    push('c');
    expect([chat.value, chat.isLoading]).to.eql([undefined, true]);
    await tick(100);
    expect([chat.value, ensured.value, requests]).to.eql([['a', 'b', 'c'], ['a', 'b', 'c'], [1]]);
  });

  it('applies to the shown value and to the reload in flight, but to no later load', async () => {
    open();
    await tick(20);
    void chat.reload();
    push('b');
    expect(chat.value).to.eql(['a', 'b']);
    await tick(20);
    expect(chat.value).to.eql(['a', 'b']);
    void chat.reload();
    push('c');
    void chat.reload();
    await tick(20);
    expect(chat.value).to.eql(['a', 'b', 'c']);
  });

  it('is forgotten by a new input, and never changes the value of the previous one', async () => {
    open(fetchMessages, { keepPrevious: true });
    await tick(1);
    push('b');
    await enter(2);
    expect(chat.value).to.eql(['x']);
    runInAction(() => room.set(1));
    push('c');
    expect(chat.value).to.eql(['x']);
    await tick(20);
    expect(chat.value).to.eql(['a', 'b', 'c']);
  });

  it('does nothing with no input, after a reset, or after dispose', async () => {
    open();
    await tick(20);
    const never = () => expect.fail('called');
    reset(chat);
    chat.update(never);
    await enter(undefined);
    chat.update(never);
    await enter(1);
    await dispose(chat);
    chat.update(never);
    expect(chat.value).to.eql(['a']);
  });

  it('refuses what is no pure function, and keeps the value', async () => {
    open();
    await tick(20);
    expect(() => chat.update(['b'])).to.throw(TypeError, 'must be a function');
    expect(() => chat.update(async (messages) => messages)).to.throw(TypeError, 'not a promise');
    expect(() => chat.update((_messages) => {})).to.throw(TypeError, 'must return the new value');
    expect(chat.value).to.eql(['a']);
  });

  it('fails the first load if it throws for that result', async () => {
    open();
    await tick(1);
    chat.update(() => JSON.parse('{'));
    await tick(20);
    expect(chat.error).to.be.instanceOf(SyntaxError);
  });

  describe('during an optimistic write', () => {
    const write = (text, body) => follow(optimistic(body, { apply: (change) => change(chat, append(text)) })());

    it('stays when the write is refused', async () => {
      open();
      await tick(20);
      write('mine', () => delay(10).then(() => Promise.reject(new Error('refused'))));
      push('b');
      expect(chat.value).to.eql(['a', 'b', 'mine']);
      await tick(10);
      expect(chat.value).to.eql(['a', 'b']);
    });

    for (const [what, change, expected, requested] of [
      ['the same row reloads', (all) => all.filter((text) => text !== 'mine'), ['a'], [1, 1]],
      ['another row loads nothing', (all) => all.map((text) => text.replace('a', 'A')), ['A', 'mine'], [1]],
    ]) {
      it(`about ${what} when the write has succeeded`, async () => {
        open();
        await tick(20);
        write('mine', () => delay(10, server[1].push('mine')));
        server[1] = change(server[1]);
        chat.update(change);
        await tick(100);
        expect([chat.value, requests]).to.eql([expected, requested]);
      });
    }

    it('goes on top of a write that has succeeded during a load', async () => {
      open();
      await tick(20);
      void chat.reload();
      write('mine', async () => server[1].push('mine'));
      await tick(1);
      server[1] = ['a'];
      chat.update((messages) => messages.filter((text) => text !== 'mine'));
      push('b');
      expect(chat.value).to.eql(['a', 'b']);
      await tick(9);
      expect(chat.value).to.eql(['a', 'b']);
    });

    it("goes on top of the write's own guess, when the body stores the answer", async () => {
      open();
      await tick(20);
      write(
        'mine',
        stoppable(async () => {
          await delay(5);
          chat.update((messages) => messages.map((text) => text.replace('mine', 'MINE')));
        }),
      );
      await tick(10);
      expect(chat.value).to.eql(['a', 'MINE']);
    });
  });

  describe('over a cache', () => {
    for (const [name, store] of Object.entries({
      update: () => push('b'),
      set: () => chat.set((server[1] = ['a', 'b'])),
    })) {
      for (const [how, unwrap] of Object.entries({ itself: (call) => call, 'a copy': async (call) => [...(await call)] })) {
        it(`${name} outlasts a visit to another input, when the loader returns ${how}`, async () => {
          const get = cache(fetchMessages);
          open((id) => unwrap(get(id)));
          await tick(20);
          store();
          await enter(2);
          await enter(1);
          expect([chat.value, requests]).to.eql([
            ['a', 'b'],
            [1, 2, 1],
          ]);
        });
      }

      for (const ms of [1, 20]) {
        it(`${name} ${ms < 10 ? 'during' : 'after'} the first load shows on a page that is opened later`, async () => {
          const get = cache(fetchMessages);
          open((id) => get(id));
          void get(1);
          await tick(ms);
          store();
          await tick(100);
          expect(requests).to.eql([1]);
          await dispose(chat);
          open((id) => get(id));
          await tick(20);
          expect(chat.value).to.eql(['a', 'b']);
        });
      }
    }

    it('reaches the entry whose `data` the loader has returned, and that entry reaches the resource', async () => {
      const get = cache(async (id) => ({ data: await fetchMessages(id) }));
      const load = async (id) => (await get(id)).data;
      open(load);
      await tick(20);
      push('b');
      await dispose(chat);
      open(load);
      await tick(20);
      expect(chat.value).to.eql(['a', 'b']);
      server[1].push('c');
      invalidate(get, 1);
      await tick(100);
      expect([chat.value, requests]).to.eql([
        ['a', 'b', 'c'],
        [1, 1, 1],
      ]);
    });

    it('set keeps an entry that was primed with the same value', async () => {
      const get = cache(fetchMessages);
      open((id) => get(id));
      await tick(20);
      const saved = ['saved'];
      runInAction(() => (prime(get, [1], saved), chat.set(saved)));
      expect([await get(1), requests]).to.eql([saved, [1]]);
    });

    it('does not hide an invalidation that came just before', async () => {
      const get = cache(fetchMessages);
      open((id) => get(id));
      await tick(20);
      server[1].push('missed');
      runInAction(() => (invalidate(get, 1), push('b')));
      await tick(20);
      expect(chat.value).to.eql(['a', 'missed', 'b']);
    });
  });
});
