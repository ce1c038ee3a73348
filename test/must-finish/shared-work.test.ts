import { expect } from 'chai';
import {
  batch,
  cache,
  cancel,
  coalesce,
  currentRun,
  debounce,
  dropWhileBusy,
  invalidate,
  latestOnly,
  mustFinish,
  optimistic,
  own,
  reset,
  trackAsync,
} from 'underway';
import { delay, tick, useClock } from '../support/helpers';

describe('a call that must finish', () => {
  useClock();
  let app, log;
  beforeEach(() => ([app, log] = [{}, []]));

  it('is sent once under @coalesce, although a call that its body made was cancelled between two clicks', async () => {
    const hint = trackAsync(() => delay(5));
    const send = mustFinish(coalesce((text) => (hint(), delay(10, log.push(text)))));
    send('hi');
    cancel(hint);
    send('hi');
    await tick(50);
    expect(log).to.eql(['hi']);
  });

  it('is sent once under @coalesce, as an optimistic one is, although its owner is invalidated between two clicks', async () => {
    for (const mark of [mustFinish, (fn) => optimistic(fn, { apply() {} })]) {
      const send = own(app, mark(coalesce((text) => delay(10, log.push(text)))));
      send('hi');
      invalidate(app);
      send('hi');
      await tick(50);
      expect(log.splice(0)).to.eql(['hi']);
    }
  });

  /** Logs its name after 10 ms, unless it is cancelled. */
  const step = (name) =>
    function* () {
      yield currentRun().sleep(10);
      return log.push(name);
    };

  for (const [name, share] of Object.entries({
    '@coalesce': coalesce,
    '@cache': cache,
    '@dropWhileBusy': (fn) => dropWhileBusy(fn, { follow: true }),
    'a leading @debounce': (fn) => debounce(fn, { wait: 50, leading: true, trailing: false }),
    '@batch': (fn) => batch(fn, { many: fn }),
  })) {
    it(`spares the calls of work that it shares with a load through ${name}`, async () => {
      const fetchToken = own(app, latestOnly(step('token')));
      const token = own(
        app,
        share(() => fetchToken()),
      );
      const load = own(
        app,
        trackAsync(async () => log.push(`loaded ${await token(1)}`)),
      );
      const save = own(
        app,
        mustFinish(async () => log.push(`saved ${await token(1)}`)),
      );
      Promise.all([load(), save()]);
      await tick(5);
      reset(app);
      await tick(5);
      expect(log).to.eql(['token', 'saved 1']);
    });
  }
});
