import { expect } from 'chai';
import { observable } from 'mobx';
import { currentRun, PagedList, resource, trackAsync } from 'underway';
import { delay, now, tick, useClock } from '../support/helpers';

describe('loaders', () => {
  useClock();
  const error = new Error('down');
  let id, loads, isDown;
  beforeEach(() => ([id, loads, isDown] = [observable.box('a'), [], false]));

  async function load(input) {
    const count = loads.push(`${input}@${now()}`);
    await delay(10);
    if (isDown) throw error;
    return `${input}${count}`;
  }
  const make = (loader = load, options?) => resource(() => id.get(), loader, options);

  it('see through what a member swallows, also from an async function', async () => {
    const get = trackAsync(load, { swallowErrors: true });
    const [book, list] = [make(async (input) => currentRun().guard(get(input))), new PagedList()];
    await Promise.all([book.reload(), tick(10)]);
    isDown = true;
    await Promise.all([book.reload(), list.start(1, true, () => get('a')), tick(10)]);
    expect([book.value, book.error, list.state.error]).to.eql(['a1', error, error]);
  });
});
