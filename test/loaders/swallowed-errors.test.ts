import { expect } from 'chai';
import { currentRun, PagedList, trackAsync } from 'underway';
import { tick, useClock } from '../support/helpers';
import { error, load, make, setDown, useLoader } from '../support/loader';

describe('loaders', () => {
  useClock();
  useLoader();

  it('see through what a member swallows, also from an async function', async () => {
    const get = trackAsync(load, { swallowErrors: true });
    const [book, list] = [make(async (input) => currentRun().guard(get(input))), new PagedList()];
    await Promise.all([book.reload(), tick(10)]);
    setDown(true);
    await Promise.all([book.reload(), list.start(1, true, () => get('a')), tick(10)]);
    expect([book.value, book.error, list.state.error]).to.eql(['a1', error, error]);
  });
});
