import { expect } from 'chai';
import { autorun } from 'mobx';
import { optimistic, PagedList, stoppable } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe("a list's local edits during writes", () => {
  useClock();
  let list, server, loads;
  const shown = () => list.results.entities.map(({ id, text }) => id + text).join(' ');
  const guess = (id) => (change) =>
    change(list, (rows) => rows.map((row) => (row.id === id ? { ...row, text: '?', isLiked: true } : row)));
  const addDraft = (change) => change(list, (rows) => [{ id: -1, text: '?' }, ...rows]);
  const write = (apply, body, ms = 10) =>
    optimistic(
      stoppable(async () => (await delay(ms), body?.())),
      { apply },
    )();
  beforeEach(async () => {
    [list, server, loads] = [new PagedList({ id: 'id' }), [1, 2].map((id) => ({ id, text: 'a' })), 0];
    await list.start(5, true, async () => (loads++, { entities: [...server] }));
    autorun(() => list.results);
  });

  for (const [what, [apply, body, expected]] of Object.entries({
    'a row': [guess(1), () => list.update(1, { text: '!' }), '1! 2a'],
    'a row, through insert': [guess(2), () => list.insert({ id: 2, text: '!' }), '1a 2!'],
    'a draft': [addDraft, () => list.insert({ id: 3, text: '!' }), '3! 1a 2a'],
    'a draft, through update': [addDraft, () => list.update(-1, { id: 3, text: '!' }), '3! 1a 2a'],
    'a draft that came to nothing': [addDraft, () => list.remove(-1), '1a 2a'],
  })) {
    it(`the body's answer takes the place of the guess: ${what}`, async () => {
      write(apply, body);
      await tick(10);
      expect([shown(), list.results.total, loads]).to.eql([expected, expected.split(' ').length, 1]);
    });
  }

  it('the rest of the guess stays, and a newer guess stays on top', async () => {
    write(guess(1), () => list.update(1, { text: '!' }));
    write((change) => change(list, (rows) => rows.map((row) => ({ ...row, text: `${row.text}+` }))), undefined, 20);
    await tick(10);
    expect([shown(), list.results.entities[0].isLiked]).to.eql(['1!+ 2a+', true]);
  });

  it('the list reloads if a plain body may have stored the answer', async () => {
    const body = async () => {
      await delay(10);
      server.unshift({ id: 3, text: '!' });
      list.insert(server[0]);
    };
    optimistic(body, { apply: addDraft })();
    await tick(10);
    expect(shown()).to.equal('3! 1a 2a');
  });

  it('a pushed value shows over a write that has succeeded, while an older one is still out', async () => {
    write(guess(1), undefined, 50);
    write(guess(2));
    await tick(10);
    list.update(2, { text: 'pushed' });
    expect(shown()).to.equal('1? 2pushed');
    await tick(40);
    expect([shown(), loads]).to.eql(['1? 2pushed', 1]);
  });

  it('a removed row that a write has restored stays after a refresh', async () => {
    list.remove(1);
    write((change) => change(list, (rows) => [server[0], ...rows.filter(({ id }) => id !== 1)]));
    await tick(10);
    await list.refresh();
    expect(shown()).to.equal('1a 2a');
  });

  it('refusals among very many writes are taken back in groups, soon, and new guesses show at once', async () => {
    const mark = optimistic((_id, ms) => delay(ms).then(() => Promise.reject(new Error('offline'))), {
      apply: (change, id) => change(list, (rows) => [...rows, { id, text: '' }]),
    });
    for (let id = 100; id < 300; id++) follow(mark(id, id < 102 ? 10 : 1000));
    await tick(10);
    follow(mark(300, 1000));
    expect(list.results.entities.at(-1).id).to.equal(300);
    await tick(200);
    expect(list.results.entities.slice(1, 3).map(({ id }) => id)).to.eql([2, 102]);
    await tick(800);
    expect(shown()).to.equal('1a 2a');
  });
});
