import { expect } from 'chai';
import { autorun } from 'mobx';
import {
  cancel,
  coalesce,
  currentRun,
  definePolicy,
  dispose,
  drain,
  dropWhileBusy,
  handleErrors,
  isBusy,
  limit,
  mustFinish,
  outcomeOf,
  own,
  PagedList,
  queueLatest,
  rateLimit,
  reset,
  resource,
  retry,
  stateOf,
  timeout,
  trackAsync,
} from 'underway';
import { delay, follow, now, takeStrays, tick, timers, useClock } from '../support/helpers';

const same = (fn) => fn;
const again = (fn) => retry(fn, { attempts: 3, delay: 5 });

/** An app whose server answers after 10 ms. It refuses Ann's token, except for the texts that start with 'ok'. */
function appWith({ leave = drain, isAwaited = true, isTracked = true, timeout = 500, client = same, throws = true } = {}) {
  const root = {};
  const app = { root, user: 'ann', sent: [], late: [], leftAt: undefined, logOut: undefined, put: undefined };
  const signIn = () => Object.assign(app, { user: 'bob', leftAt: app.leftAt ?? now() });
  app.logOut = isTracked
    ? trackAsync(function* () {
        yield leave(root, { timeout });
        signIn();
      })
    : () => leave(root, { timeout }).then(signIn);
  if (isTracked && leave === drain) own(root, app.logOut);
  const put = function* (text, ms = 10) {
    (app.user === 'ann' ? app.sent : app.late).push(text);
    const isAccepted = app.user === 'bob' || text.startsWith('ok');
    yield delay(ms);
    if (isAccepted) return text;
    const left = app.logOut();
    if (isAwaited) yield left;
    if (throws) throw new Error('401');
    return 'refused';
  };
  app.put = own(root, client(trackAsync(put, { swallowCancelationException: false })));
  return app;
}

const writeIn = (app, stack = same) =>
  own(
    app.root,
    mustFinish(
      stack(function* (text, ms?) {
        return yield app.put(text, ms);
      }),
    ),
  );

async function endsOf(calls) {
  const outcomes = Promise.all(calls.map(outcomeOf));
  await tick(1000);
  return (await outcomes).map((outcome) => outcome.error?.message ?? outcome.status);
}

describe('a logout that begins inside a call, as on a 401', () => {
  useClock();

  const queues = {
    '@limit above @retry': [(fn) => limit(again(fn), 1)],
    '@retry above @limit': [(fn) => again(limit(fn, 1))],
    "@retry over the client's @limit": [again, (fn) => limit(fn, 1)],
    "@limit over the client's @retry": [(fn) => limit(fn, 1), again],
    '@queueLatest': [(fn) => queueLatest(again(fn))],
    'no queue': [again],
  };

  for (const [leaveName, leave] of Object.entries({ drain, dispose })) {
    for (const isAwaited of [true, false]) {
      for (const isTracked of [true, false]) {
        describe(`by ${leaveName}, ${isAwaited ? 'awaited' : 'not awaited'}, in a ${isTracked ? 'tracked' : 'plain'} logOut`, () => {
          for (const [name, [stack, client]] of Object.entries(queues)) {
            it(`sends nothing as the next user, and fails each save, under ${name}`, async () => {
              const app = appWith({ leave, isAwaited, isTracked, client });
              const save = writeIn(app, stack);
              const ends = await endsOf([save('a'), save('b'), save('c')]);
              expect([app.late, app.user, isBusy(app.root), timers()]).to.eql([[], 'bob', false, 0]);
              expect(app.leftAt).to.be.below(500);
              for (const end of ends) expect(end).to.match(isAwaited ? /^401$|held up by a call that waited for/ : /^401$/);
            });
          }

          it('waits for a save that runs beside the refused one', async () => {
            const app = appWith({ leave, isAwaited, isTracked });
            const save = writeIn(app, (fn) => limit(fn, 2));
            const ends = await endsOf([save('a'), save('ok b', 30), save('ok c', 30)]);
            expect([ends, app.late, app.leftAt]).to.eql([['401', 'success', 'success'], [], isAwaited ? 60 : 40]);
          });

          it('tells a handler once of each save that has failed', async () => {
            const app = appWith({ leave, isAwaited, isTracked });
            const heard = [];
            handleErrors(app.root, (error) => heard.push(error));
            const save = writeIn(app, (fn) => limit(again(fn), 1));
            for (const text of 'abc') save(text);
            await tick(500);
            expect([heard.length, new Set(heard).size]).to.eql([3, 3]);
          });

          it('keeps to its timeout', async () => {
            const app = appWith({ leave, isAwaited, isTracked, timeout: 20 });
            const save = writeIn(app);
            const ends = await endsOf([save('a'), save('ok b', 900)]);
            expect([app.leftAt, app.late]).to.eql([30, []]);
            expect(ends[1]).to.include(`not finished 20 ms after ${leaveName}`);
          });

          it('waits for the other requests of the refused save', async () => {
            const app = appWith({ leave, isAwaited, isTracked });
            const save = mustFinish(function* () {
              yield Promise.allSettled([app.put('a'), app.put('ok b', 50)]);
            });
            await endsOf([own(app.root, save)()]);
            expect(app.leftAt).to.equal(50);
          });

          it('ends a loop of saves that catches each failure', async () => {
            const app = appWith({ leave, isAwaited, isTracked });
            const saveAll = mustFinish(function* () {
              for (const text of 'abc') {
                try {
                  yield app.put(text);
                } catch {
                  // On to the next.
                }
              }
            });
            const ends = await endsOf([own(app.root, saveAll)()]);
            expect([ends, app.sent, app.late]).to.eql(isAwaited ? [['401'], ['a'], []] : [['success'], [...'abc'], []]);
          });

          it('is not held up by a save that joins the failed token refresh later', async () => {
            const app = appWith({ leave, isAwaited, isTracked });
            const refresh = own(app.root, mustFinish(coalesce(() => app.put('refresh'))));
            const saveAfter = (ms) =>
              own(
                app.root,
                mustFinish(
                  again(function* () {
                    yield delay(ms);
                    yield refresh();
                  }),
                ),
              )();
            const ends = await endsOf([saveAfter(1), saveAfter(2), saveAfter(30)]);
            expect([ends, app.late]).to.eql([['401', '401', '401'], []]);
            expect(app.leftAt).to.be.below(500);
          });

          it('runs to its end when it cancels the resource that has met the 401', async () => {
            const app = appWith({ leave, isAwaited, isTracked });
            const inbox = own(
              app.root,
              resource(
                () => 1,
                () => app.put('inbox'),
              ),
            );
            const stop = autorun(() => inbox.value);
            await tick(20);
            stop();
            expect([app.user, inbox.value, inbox.error]).to.eql(['bob', undefined, undefined]);
          });
        });
      }
    }
  }

  it('refuses the rest of a loop whose client returns the 401 as a result', async () => {
    const app = appWith({ throws: false });
    const saveAll = mustFinish(function* () {
      for (const text of 'abc') yield app.put(text);
    });
    const [end] = await endsOf([own(app.root, saveAll)()]);
    expect([app.sent, app.late]).to.eql([['a'], []]);
    expect(end).to.include('is from before drain()');
  });

  it("fails a save that waits for a list whose load has met the 401, since the list's promise never rejects", async () => {
    const app = appWith();
    const list = own(app.root, new PagedList());
    const save = mustFinish(function* () {
      yield list.start(5, true, () => app.put('page'));
      yield delay(1);
      app.late.push('save');
    });
    const [end] = await endsOf([own(app.root, save)()]);
    expect([app.user, app.late]).to.eql(['bob', []]);
    expect(end).to.include('held up by a call that waited for drain');
  });

  for (const name of ['list', 'save']) {
    it(`cancels an ordinary call that waits for the ${name} which has met the 401`, async () => {
      const app = appWith();
      const waitFor = {
        list: () => own(app.root, new PagedList()).start(5, true, () => app.put('page')),
        save: () => writeIn(app)('a').catch(() => {}),
      }[name];
      const wizard = trackAsync(function* () {
        yield waitFor();
        yield delay(1);
        app.late.push('next step');
      });
      expect([await endsOf([own(app.root, wizard)()]), app.user, app.late]).to.eql([['cancelled'], 'bob', []]);
    });
  }

  it('retries no wizard whose save waits for the refused refresh through an ordinary call', async () => {
    const app = appWith();
    const refresh = writeIn(app);
    const send = trackAsync(() => refresh('refresh'));
    const save = own(
      app.root,
      mustFinish(() => send()),
    );
    const wizard = own(app.root, mustFinish(again(() => save())));
    expect([await endsOf([wizard()]), app.late]).to.eql([['401'], []]);
  });

  it('ends a plain loop whose guarded save is refused', async () => {
    const app = appWith({ throws: false });
    const save = writeIn(app);
    const saveAll = mustFinish(async () => {
      const { guard } = currentRun();
      for (const text of 'ab') await guard(save(text));
    });
    const saved = follow(own(app.root, saveAll)());
    await tick(100);
    expect(saved.error?.message).to.include('is from before drain()');
  });

  it("lets no policy of the app's own try again", async () => {
    const twice = definePolicy({ name: 'twice', create: () => (_call, next) => next().catch(() => next()) });
    const app = appWith({ throws: false });
    const save = mustFinish(
      twice(function* () {
        if ((yield app.put('a')) === 'refused') throw new Error('401');
      }),
    );
    const [end] = await endsOf([own(app.root, save)()]);
    expect(app.late).to.eql([]);
    expect(end).to.include('was not tried again');
  });

  it('still sends the saves that only wait for a rate limit', async () => {
    const app = appWith();
    const save = writeIn(app, (fn) => rateLimit(fn, { limit: 1, interval: 50 }));
    expect([await endsOf([save('a'), save('ok b')]), app.leftAt]).to.eql([['401', 'success'], 60]);
  });

  it('lets no save of an unowned page try again after its timeout', async () => {
    const app = appWith({ timeout: 20 });
    const ends = endsOf([mustFinish(again(() => app.put('ok a', 900)))()]);
    app.logOut();
    expect((await ends)[0]).to.include('not finished 20 ms after drain');
    expect(app.late).to.eql([]);
  });

  for (const throws of [true, false]) {
    it(`records neither the ${throws ? 'error' : 'value'} of the read that has asked, nor retries it`, async () => {
      const app = appWith({ throws });
      const load = own(app.root, trackAsync(again(() => app.put('inbox'))));
      await endsOf([load()]);
      expect([stateOf(load).status, stateOf(app.put).status, stateOf(app.logOut).status]).to.eql(['idle', 'idle', 'success']);
      expect(app.late).to.eql([]);
    });
  }

  it('reports the failure of the save that has asked, if that swallows errors and has no onError', async () => {
    const app = appWith();
    writeIn(app, (fn) => trackAsync(fn, { swallowErrors: true }))('a');
    await tick(20);
    expect((await takeStrays()).map(String)).to.eql(['Error: 401']);
  });

  it('joins a logout that a click has begun', async () => {
    const app = appWith({ timeout: Infinity });
    const save = writeIn(app, (fn) => limit(again(fn), 1));
    const ends = endsOf([save('a'), save('b')]);
    const click = follow(app.logOut());
    await ends;
    expect([click.status, app.leftAt, app.late]).to.eql(['fulfilled', 10, []]);
  });

  it("waits for the queue when it begins in a save's onError", async () => {
    const app = appWith({ isTracked: false });
    const body = function* (text) {
      app.sent.push(`${app.user} ${text}`);
      yield delay(10);
      throw new Error('401');
    };
    const save = own(app.root, trackAsync(mustFinish(limit(body, 1)), { onError: () => app.logOut() }));
    await endsOf([save('a'), save('b')]);
    expect([app.sent, app.leftAt]).to.eql([['ann a', 'ann b'], 20]);
  });

  it('goes on when its own page is unmounted meanwhile', async () => {
    const app = appWith();
    writeIn(app)('ok a');
    app.logOut();
    cancel(app.root);
    await tick(10);
    expect(app.user).to.equal('bob');
  });

  it('goes on when the request that awaits it times out', async () => {
    const app = appWith({ client: (fn) => timeout(fn, 30) });
    const slow = own(
      app.root,
      mustFinish(() => delay(100)),
    );
    await endsOf([slow(), writeIn(app)('a')]);
    expect([app.user, app.leftAt]).to.eql(['bob', 100]);
  });

  it('retries no save whose client has not awaited it, but is slow to throw', async () => {
    const app = appWith({ isTracked: false });
    const save = function* (text) {
      (app.user === 'ann' ? app.sent : app.late).push(text);
      yield delay(10);
      app.logOut();
      yield delay(10);
      throw new Error('401');
    };
    const queued = own(app.root, mustFinish(limit(again(save), 1)));
    const ends = await endsOf([queued('a'), queued('b')]);
    expect([app.sent, app.late, ends[0]]).to.eql([['a'], [], '401']);
    expect(ends[1]).to.include('held up');
  });

  it('keeps to its timeout when onRetry awaits it', async () => {
    const app = appWith({ isTracked: false, timeout: 20 });
    const send = () => ((app.user === 'ann' ? app.sent : app.late).push('a'), Promise.reject(new Error('401')));
    const [end] = await endsOf([own(app.root, mustFinish(retry(send, { attempts: 3, onRetry: app.logOut })))()]);
    expect([app.leftAt, app.late]).to.eql([20, []]);
    expect(end).to.include('not finished 20 ms after drain');
  });

  it('lets the callers of a logout sign the next user in', async () => {
    const root = {};
    const logOut = trackAsync(function* () {
      yield delay(5);
      yield drain(root);
    });
    const logIn = own(
      root,
      trackAsync(() => 'bob'),
    );
    const switchUser = trackAsync(function* () {
      yield own(root, logOut)();
      return yield logIn();
    });
    const switched = follow(own(root, switchUser)());
    await tick(5);
    expect([switched.value, stateOf(logIn).value]).to.eql(['bob', 'bob']);
  });

  it('spares a long call from the drain that it has asked for, and not from the next', async () => {
    const root = {};
    const watch = trackAsync(function* () {
      yield drain(root);
      yield delay(1000);
    });
    own(root, watch)();
    await tick(5);
    expect(isBusy(watch)).to.equal(true);
    await drain(root);
    expect(isBusy(watch)).to.equal(false);
  });
});

describe('a token refresh that is in flight', () => {
  useClock();

  for (const leave of [drain, reset]) {
    for (const [name, share] of Object.entries({ coalesce, dropWhileBusy: (fn) => dropWhileBusy(fn, { follow: true }) })) {
      it(`is shared by @${name} with a save that needs it after ${leave.name}`, async () => {
        const root = {};
        let refreshes = 0;
        const refresh = own(root, mustFinish(share(() => delay(10, ++refreshes))));
        const save = mustFinish(function* () {
          yield delay(5);
          return yield refresh();
        });
        refresh();
        const saved = follow(own(root, save)());
        leave(root);
        await tick(20);
        expect([saved.value, refreshes]).to.eql([1, 1]);
      });
    }
  }

  it('is not shared with the next user', async () => {
    const root = {};
    const body = function* (...users) {
      yield delay(5);
      if (users[0] === 'bob') return 'token';
      yield drain(root);
      yield delay(50);
      throw new Error('401');
    };
    const refresh = own(root, mustFinish(coalesce(body, () => 'one')));
    follow(refresh('ann'));
    await tick(10);
    expect(await endsOf([refresh('bob')])).to.eql(['success']);
  });
});

describe('the warning of a drain that times out', () => {
  useClock();
  const warnings = async () => (await takeStrays()).map(String);

  for (const hasTracker of [false, true]) {
    for (const timeout of [5, 15]) {
      it(`names a plain loop over a save that swallows errors, ${hasTracker ? 'with' : 'with no'} tracker, after ${timeout} ms`, async () => {
        class Notes {
          @trackAsync({ onError() {}, swallowErrors: true }) @mustFinish() async save() {
            await currentRun().sleep(10);
          }
          @mustFinish() async saveAll() {
            if (hasTracker) currentRun().progress(0, 3);
            for (let count = 0; count < 3; count++) await this.save();
          }
        }
        const notes = new Notes();
        follow(notes.saveAll());
        drain(notes, { timeout });
        await tick(50);
        expect(await warnings())
          .to.have.length(1)
          .and.to.match(/Notes.saveAll may go on after the next login/);
      });
    }
  }

  it('leaves out a body that has passed on its signal, however slowly its request ends', async () => {
    const root = {};
    const slow = own(
      root,
      mustFinish(() => (currentRun().signal, delay(100))),
    );
    const other = trackAsync(
      mustFinish(() => currentRun().sleep(100)),
      { onError() {}, swallowErrors: true },
    );
    [slow(), own(root, other)()].forEach(follow);
    drain(root, { timeout: 5 });
    await tick(5);
    expect(await warnings()).to.eql([]);
  });

  it("does not take the next user's read for a loop's next save", async () => {
    const root = {};
    const slow = own(
      root,
      mustFinish(() => (currentRun().signal, delay(100))),
    );
    const load = own(
      root,
      trackAsync(() => currentRun().sleep(100), { onError() {}, swallowErrors: true }),
    );
    const save = own(
      root,
      mustFinish(function* () {
        yield load();
      }),
    );
    [slow(), save()].forEach(follow);
    drain(root, { timeout: 5 }).then(() => load());
    await tick(200);
    expect(await warnings()).to.eql([]);
  });

  it('names a plain loop that has taken its signal, and starts its next save all the same', async () => {
    class Notes {
      @trackAsync({ onError() {}, swallowErrors: true }) @mustFinish() async save() {
        await currentRun().sleep(10);
      }
      @mustFinish() async saveAll() {
        currentRun().signal.throwIfAborted();
        for (let count = 0; count < 3; count++) await this.save();
      }
    }
    const notes = new Notes();
    follow(notes.saveAll());
    drain(notes, { timeout: 15 });
    await tick(50);
    expect((await warnings()).join()).to.include('Notes.saveAll may go on');
  });

  it('leaves out a plain body that is between attempts', async () => {
    const save = mustFinish(retry(() => Promise.reject(new Error('down')), { attempts: 3, delay: 100 }));
    const saved = follow(save());
    drain(save, { timeout: 5 });
    await tick(5);
    expect([saved.error.name, await warnings()]).to.eql(['TimeoutError', []]);
  });
});
