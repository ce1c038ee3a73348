import { expect } from 'chai';
import { batch, cache, cancel, coalesce, debounce, dispose, handleErrors, latestOnly, mustFinish, queueLatest } from 'underway';
import { delay, follow, takeStrays, tick, useClock } from '../support/helpers';

const error = new Error('planned');
const rejecting = () => Promise.reject(error);

describe('a failure that calls share', () => {
  useClock();
  const failing = () => delay(10).then(rejecting);

  for (const [name, [wrap, runner]] of Object.entries({
    '@debounce': [(fn) => debounce(fn, 5), 9],
    '@latestOnly with follow': [(fn) => latestOnly(fn, { follow: true }), 9],
    '@coalesce': [coalesce, 0],
    '@cache': [cache, 0],
    '@coalesce above @debounce': [(fn) => coalesce(debounce(fn, 5), (id, half) => half), 5],
    '@batch': [(fn) => batch(fn, { many: fn, always: true }), 0],
    "@batch, as one key's item": [(fn) => batch(fn, { many: () => delay(10, [error]), always: true }), 0],
  })) {
    const tenCalls = () => {
      const load = wrap(failing);
      return Array.from({ length: 10 }, (_, index) => (name.includes('above') ? load(1, index < 5) : load(1)));
    };

    it(`${name}: is handled with the call whose run it was`, async () => {
      const outcome = follow(tenCalls()[runner]);
      await tick(20);
      expect([outcome.error, await takeStrays()]).to.eql([error, []]);
    });

    it(`${name}: is one unhandled rejection, also if that call has left`, async () => {
      for (const leaves of [false, true]) {
        const calls = tenCalls();
        await tick(6);
        if (leaves) cancel(calls[runner]);
        await tick(20);
        expect(await takeStrays()).to.eql([error]);
      }
    });
  }

  it('@queueLatest: is one unhandled rejection for each run', async () => {
    const save = queueLatest(failing);
    for (let i = 0; i < 10; i++) save();
    await tick(30);
    expect(await takeStrays()).to.eql([error, error]);
  });
});

describe('a failure that a closed page shares with an open one', () => {
  useClock();

  for (const [name, policy] of Object.entries({ queueLatest, coalesce })) {
    it(`goes to the open page's handler, under a class-wide @${name}`, async () => {
      const heard = [];
      class Page {
        constructor(visit) {
          handleErrors(this, () => heard.push(visit));
        }
        @mustFinish() @policy({ scope: 'class' }) async save(isRefused) {
          await delay(10);
          if (isRefused) throw new Error('down');
        }
      }
      const closed = new Page('closed');
      [false, true].forEach((isRefused) => closed.save(isRefused));
      dispose(closed);
      new Page('open').save(true);
      await tick(50);
      expect(heard).to.eql(['open']);
    });
  }
});
