import { expect } from 'chai';
import {
  currentRun,
  debounce,
  dispose,
  flush,
  isBusy,
  limit,
  mustFinish,
  outcomeOf,
  own,
  retry,
  subscribe,
  TimeoutError,
  trackAsync,
  whenIdle,
} from 'underway';
import { delay, follow, now, takeStrays, tick, timers, useClock } from '../support/helpers';

const toast = (error) => toast.errors.push(error);

class Api {
  sent = [];
  isDown = false;
  @retry({ attempts: 100, delay: 10 }) async put(text) {
    this.sent.push(`${text}@${now()}`);
    await currentRun().sleep(10);
    if (this.isDown) throw new Error('down');
  }
}

class Page {
  constructor(private api) {}
  @trackAsync({ onError: toast, swallowErrors: true }) @mustFinish() @debounce(1000) async save(text) {
    await this.api.put(text);
  }
}

describe('a target that is closing', () => {
  useClock();
  let app, api, page;
  beforeEach(() => {
    app = {};
    api = own(app, new Api());
    page = own(app, new Page(api));
    toast.errors = [];
  });

  for (const order of ['page app', 'app page', 'app api', 'page app api']) {
    it(`sends its draft, and is waited for, when disposed in the order ${order}`, async () => {
      const outcome = outcomeOf(page.save('draft'));
      const disposals = order.split(' ').map((name) => follow(dispose({ app, api, page }[name])));
      await tick(9);
      expect(disposals.filter(({ status }) => status !== 'pending')).to.eql([]);
      await tick(1);
      expect(disposals.filter(({ status }) => status !== 'fulfilled')).to.eql([]);
      expect([api.sent, (await outcome).status, toast.errors]).to.eql([['draft@0'], 'success', []]);
    });
  }

  it("is reached by its owners' events, flush and whenIdle until it has closed, and does not make them busy", async () => {
    const events = [];
    subscribe(app, ({ type, name }) => name === 'save' && events.push(type));
    const other = own(app, new Page(new Api()));
    other.save('draft');
    dispose(other);
    const waits = [flush(app), whenIdle(app)].map(follow);
    await tick(9);
    expect([isBusy(app), ...waits.map(({ status }) => status)]).to.eql([false, 'pending', 'pending']);
    await tick(1);
    other.save('refused');
    expect([events, ...waits.map(({ status }) => status)]).to.eql([['call', 'start', 'success'], 'fulfilled', 'fulfilled']);
  });

  it('is waited for by a closing parent that is given it late', async () => {
    const late = new Page(new Api());
    page.save('draft');
    const disposal = follow(dispose(app));
    await tick(5);
    late.save('late');
    own(app, late);
    await tick(9);
    expect(disposal.status).to.equal('pending');
    await tick(1);
    expect(disposal.status).to.equal('fulfilled');
  });

  it('flushes a call that must finish and comes meanwhile, from a body that waits for it', async () => {
    const save = own(
      app,
      mustFinish(async () => (await delay(5), page.save('late'))),
    );
    save();
    const disposal = follow(dispose(app, { timeout: 500 }));
    await tick(15);
    expect([api.sent, disposal.status]).to.eql([['late@5'], 'fulfilled']);
  });

  it('tells onError once that a call which must finish has come too late', async () => {
    await dispose(page);
    const outcomes = await Promise.all([page.save('a'), page.save('b')].map(outcomeOf));
    expect([outcomes.map(({ status }) => status), toast.errors.map(String)]).to.eql([
      ['cancelled', 'cancelled'],
      ['Error: Page.save must finish, but was called after its target was disposed'],
    ]);
  });

  describe('with a timeout', () => {
    beforeEach(() => (api.isDown = true));

    for (const name of ['app', 'page']) {
      it(`fails what is left of the ${name} once, and leaves nothing to be tried again`, async () => {
        const outcomes = Promise.all([page.save('a'), page.save('ab')].map(outcomeOf));
        const disposal = follow(dispose({ app, page }[name], { timeout: 45 }));
        await tick(45);
        expect([disposal.status, timers(), api.sent]).to.eql(['fulfilled', 0, ['ab@0', 'ab@20', 'ab@40']]);
        expect((await outcomes).map(({ error }) => error)).to.eql([toast.errors[0], toast.errors[0]]);
        expect(toast.errors.map(String)).to.eql(['TimeoutError: Page.save: not finished 45 ms after dispose']);
      });
    }

    it('does not wait for a body that ignores its signal, and rejects each queued call', async () => {
      const save = own(app, mustFinish(limit(() => new Promise(() => {}), 1)));
      Promise.all([save().then(undefined, () => {}), dispose(app, { timeout: 0 })]);
      save();
      await tick();
      expect((await takeStrays()).map((error) => error instanceof TimeoutError)).to.eql([true]);
    });

    it('tells an onError once of a save that waits for another', async () => {
      const save = trackAsync(
        mustFinish(function* () {
          yield page.save('inner');
        }),
        { onError: toast, swallowErrors: true },
      );
      own(app, save)();
      await Promise.all([dispose(app, { timeout: 5 }), tick(5)]);
      expect(toast.errors).to.have.length(1);
    });

    it('is shortened by a later disposal, of itself or of an owner, and never lengthened', async () => {
      page.save('draft');
      const first = follow(dispose(page));
      for (const [target, timeout] of [
        [page, 500],
        [app, 30],
        [page, 100],
      ])
        dispose(target, { timeout });
      await tick(29);
      expect(first.status).to.equal('pending');
      await tick(1);
      expect([first.status, toast.errors.length, timers()]).to.eql(['fulfilled', 1, 0]);
    });

    it('holds no timer once the calls have finished', async () => {
      api.isDown = false;
      page.save('draft');
      await Promise.all([dispose(app, { timeout: 5000 }), tick(10)]);
      expect([toast.errors, timers()]).to.eql([[], 0]);
    });

    it('checks its options, and still works as a callback', async () => {
      expect(() => dispose(app, 5000)).to.throw(TypeError, 'dispose: options must be an object, not 5000');
      expect(() => dispose(app, { timeout: -1 })).to.throw(TypeError, 'dispose: timeout must be a number of ms from 0');
      await Promise.all([api, page].map(dispose));
      expect((await outcomeOf(api.put())).status).to.equal('cancelled');
    });
  });
});
