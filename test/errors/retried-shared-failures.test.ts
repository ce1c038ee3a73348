import { expect } from 'chai';
import { coalesce, retry } from 'underway';
import { delay, takeStrays, tick, useClock } from '../support/helpers';

describe('a shared failure, when the call that started the run tries again', () => {
  useClock();

  it('is an unhandled rejection of the joined call that gives up', async () => {
    let runs = 0;
    const request = () => delay(10, ++runs).then((run) => (run < 3 ? Promise.reject(new Error(`run ${run}`)) : 'saved'));
    const save = retry(coalesce(request), { attempts: 2, delay: 5 });
    void save();
    await tick(12);
    // The first call's last attempt joins this call's first.
    const second = save();
    await tick(100);
    expect([await second, (await takeStrays()).map(({ message }) => message)]).to.eql(['saved', ['run 2']]);
  });
});
