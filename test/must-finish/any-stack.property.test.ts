import { expect } from 'chai';
import fc from 'fast-check';
import { cancel, currentRun, dispose, isBusy, mustFinish, own, reset, trackAsync } from 'underway';
import { catchReports, follow, takeStrays, tick, timers, useClock } from '../support/helpers';
import { settings } from '../properties/settings';
import { aStack, decorate, decoratorOf } from '../support/stacks';

const aStep = fc.record({
  type: fc.constantFrom(
    'save',
    'save',
    'saveInRun',
    'load',
    'cancel',
    'cancelCaller',
    'reset',
    'dispose',
    'microtask',
    'time',
    'time',
  ),
  key: fc.constantFrom('a', 'b'),
  pick: fc.nat(9),
});

/** At both ends of a stack, so that another library's decorator stands between ours. */
const loud = () => trackAsync({ swallowCancelationException: false });

async function play(stack, place, steps) {
  class Row {
    async save(key) {
      await this.post();
      return key;
    }
    post() {
      return currentRun().sleep(7);
    }
    load() {
      return currentRun().sleep(20);
    }
  }
  const many = function (keys) {
    return this.post().then(() => keys);
  };
  const decorators = stack.map((layer) => decoratorOf(layer, many)).toSpliced(place, 0, mustFinish());
  decorate(Row, 'save', [loud(), ...decorators, loud()]);
  decorate(Row, 'post', [loud()]);
  decorate(Row, 'load', [trackAsync()]);
  const [app, row] = [{}, new Row()];
  const targets = [app, own(app, {})];
  targets.push(own(targets[1], row));
  const [saves, lateSaves, loads] = [[], [], []];
  let disposal;

  function save(key) {
    const call = row.save(key);
    (disposal ? lateSaves : saves).push(follow(call));
    return call;
  }
  const caller = own(
    app,
    trackAsync(
      function* (key) {
        yield save(key);
      },
      { swallowErrors: true },
    ),
  );

  for (const { type, key, pick } of steps) {
    const target = targets[pick % 3];
    if (type === 'save') save(key);
    if (type === 'saveInRun') caller(key);
    if (type === 'load') loads.push(row.load());
    if (type === 'cancel') cancel(target);
    if (type === 'cancelCaller') cancel(caller);
    if (type === 'reset') reset(target);
    if (type === 'dispose') disposal ??= follow(dispose(target).then(() => expect(isBusy(row)).to.equal(false)));
    if (type === 'microtask') await null;
    if (type === 'time') await tick(pick);
    if (['cancel', 'reset'].includes(type) && !disposal) expect(isBusy(row, 'load')).to.equal(false);
  }
  await tick(5000);
  // Its own policies may supersede or drop a call. Only a cancellation from outside has this reason.
  expect(saves.filter(({ status, error }) => status === 'pending' || error?.reason === 'cancelled')).to.eql([]);
  expect([disposal?.error, disposal?.status ?? 'fulfilled', isBusy(app), timers()]).to.eql([undefined, 'fulfilled', false, 0]);
  // A save that fails after its caller was cancelled is rightly an unhandled rejection. Nothing else is.
  for (const stray of await takeStrays()) expect([...saves, ...lateSaves].map(({ error }) => error)).to.include(stray);
}

describe('a call that must finish, under any stack @once', function () {
  this.timeout(0);
  useClock();
  beforeEach(() => void catchReports());

  it('is never lost to a blanket cancel, reset or disposal', () =>
    fc.assert(fc.asyncProperty(aStack, fc.nat(4), fc.array(aStep, { maxLength: 20, size: 'max' }), play), settings(600)));
});
