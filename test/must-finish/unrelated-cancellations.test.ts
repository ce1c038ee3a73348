import { expect } from 'chai';
import sinon from 'sinon';
import { cancel, dispose, limit, mustFinish, outcomeOf, own, stoppable, trackAsync } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('a save that succeeds', () => {
  useClock();
  const microtasks = async (count) => {
    while (count--) await null;
  };

  for (const where of ['another tree', 'its own tree']) {
    it(`is not failed by a load of ${where} that is cancelled some microtasks before`, async () => {
      for (let count = 0; count < 60; count++) {
        const page = {};
        const saves = [async () => void (await microtasks(count)), stoppable(async () => void (await microtasks(count)))].map(
          (body) => mustFinish(body),
        );
        if (where === 'its own tree') for (const save of saves) own(page, save);
        const outcomes = Promise.all(saves.map((save) => outcomeOf(save())));
        const load = follow(
          own(
            page,
            trackAsync(() => delay(10)),
          )(),
        );
        cancel(page);
        await tick();
        expect([(await outcomes).map(({ status }) => status), load.status], `${count}`).to.eql([
          ['success', 'success'],
          'fulfilled',
        ]);
      }
    });
  }

  it('is not failed in a queue of twenty, when its page is disposed during a load', async () => {
    const [page, onError] = [{}, sinon.spy()];
    const save = own(page, trackAsync(mustFinish(limit(async () => 'saved', 1)), { onError }));
    const saves = Promise.all(Array.from({ length: 20 }, () => save()));
    own(
      page,
      trackAsync(() => delay(10)),
    )();
    dispose(page);
    await tick();
    expect([await saves, onError.callCount]).to.eql([Array(20).fill('saved'), 0]);
  });
});
