import { expect } from 'chai';
import { autorun } from 'mobx';
import { invalidate, optimistic, PagedList } from 'underway';
import { delay, tick, useClock } from '../support/helpers';

describe('a push for a row whose page is still loading', () => {
  useClock();

  it('shows over an optimistic write of that row which has succeeded before it', async () => {
    const list = new PagedList({ id: 'id' });
    let title = 'old';
    const shown = [];
    const stop = autorun(() => shown.push(list.results.entities[1]?.title));
    list.start(1, true, (page) => delay(10, { entities: [{ id: page, title }], total: 2 }));
    await tick(10);
    list.getNextPage();
    // After one invalidation, the next lets the load in flight finish.
    invalidate(list);
    await tick(15);
    const rename = optimistic(async () => void (title = 'mine'), {
      apply: (change) => change(list, (rows) => rows.map((row) => (row.id === 2 ? { ...row, title: 'mine' } : row))),
    });
    await rename();
    list.update(2, { title: (title = 'pushed') });
    await tick(100);
    stop();
    expect([...new Set(shown)]).to.eql([undefined, 'pushed']);
  });

  for (const hasOldRows of [false, true]) {
    it(`does so during the first load too, with ${hasOldRows ? 'the rows of earlier criteria' : 'no rows'} on screen`, async () => {
      const list = new PagedList({ id: 'id' });
      let title = 'old';
      const shown = [];
      const stop = autorun(() => shown.push(list.results.entities.find(({ id }) => id === 2)?.title));
      if (hasOldRows) await list.start(1, true, async () => ({ entities: [{ id: 1 }] }));
      list.start(1, false, () => delay(10, { entities: [{ id: 2, title }], total: 1 }));
      invalidate(list);
      await tick(1);
      await optimistic(async () => void (title = 'mine'), {
        apply: (change) => change(list, (rows) => rows.map((row) => (row.id === 2 ? { ...row, title: 'mine' } : row))),
      })();
      list.update(2, { title: (title = 'pushed') });
      await tick(100);
      stop();
      expect([...new Set(shown)]).to.eql([undefined, 'pushed']);
    });
  }
});
