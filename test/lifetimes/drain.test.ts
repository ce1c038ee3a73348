import { expect } from 'chai';
import { autorun } from 'mobx';
import sinon from 'sinon';
import {
  cache,
  currentRun,
  debounce,
  drain,
  isBusy,
  mustFinish,
  outcomeOf,
  own,
  PagedList,
  peek,
  poll,
  resource,
  retry,
  stateOf,
  stoppable,
  trackAsync,
} from 'underway';
import { delay, follow, now, takeStrays, throughHelpers, tick, timers, useClock } from '../support/helpers';

describe('drain', () => {
  useClock();
  let root, sent, onError;

  class Root {
    user = 'ann';
    isDown = false;
    profile = own(
      this,
      resource(
        () => 'me',
        () => this.get(),
      ),
    );
    list = own(this, new PagedList({ id: 'id' }));
    @cache() get() {
      return delay(10, this.user);
    }
    @trackAsync() load() {
      return currentRun().sleep(1000);
    }
    @trackAsync({ onError: (error) => onError(error), swallowErrors: true })
    @mustFinish()
    @debounce(1000)
    @retry({ attempts: 99, delay: 5 })
    async save(text) {
      sent.push(`${this.user} ${text}@${now()}`);
      await currentRun().sleep(10);
      if (this.isDown) throw new Error('down');
      return text;
    }
    @trackAsync() @stoppable() async logOut() {
      await drain(this);
      this.user = undefined;
      return 'out';
    }
  }
  beforeEach(() => ([root, sent, onError] = [new Root(), [], sinon.spy()]));

  it('sends what must finish at once, cancels the rest, and waits also for saves that come meanwhile', async () => {
    root.save('a');
    root.load();
    const drained = follow(drain(root));
    expect(isBusy(root, 'load')).to.equal(false);
    await tick(5);
    root.save('b');
    await tick(9);
    expect(drained.status).to.equal('pending');
    await tick(1);
    expect([drained.status, sent, timers()]).to.eql(['fulfilled', ['ann a@0', 'ann b@5'], 0]);
  });

  it('leaves nothing of the user, also of what has loaded meanwhile, and lets the next one in', async () => {
    const disposer = own(root, sinon.spy());
    const stop = autorun(() => root.profile.value);
    root.list.start(5, true, () => delay(1, { entities: [{ id: 1 }] }));
    await tick(10);
    root.save('a');
    const drained = drain(root);
    root.profile.reload();
    await tick(5);
    root.save('b');
    const late = outcomeOf(root.load());
    await Promise.all([drained, tick(10)]);
    expect([root.profile.value, peek(root, 'get'), stateOf(root, 'save').value, root.list.lastPage]).to.eql(
      Array(4).fill(undefined),
    );
    expect([root.list.results.entities, (await late).status, disposer.called]).to.eql([[], 'cancelled', false]);
    root.user = 'bob';
    expect((await Promise.all([root.profile.ensure(), tick(10)]))[0]).to.equal('bob');
    stop();
  });

  it('fails what is left after its timeout, and refuses a hook that tries again, but not the next user', async () => {
    root.isDown = true;
    onError = sinon.spy(() => void root.save('again'));
    root.save('a');
    const drained = follow(drain(root, { timeout: 20 }));
    await tick(20);
    expect(onError.args.map(String)).to.eql([
      'TimeoutError: Root.save: not finished 20 ms after drain',
      'Error: Root.save must finish, but was called after drain() timed out',
    ]);
    expect([drained.status, sent, timers()]).to.eql(['fulfilled', ['ann a@0', 'ann a@15'], 0]);
    root.isDown = false;
    expect((await Promise.all([root.save('b'), tick(1010)]))[0]).to.equal('b');
  });

  it('refuses a save that a stopped body makes as it cleans up, once the next user may be in', async () => {
    const edit = trackAsync(function* () {
      try {
        yield delay(1000);
      } finally {
        yield delay(5);
        yield root.save('draft');
      }
    });
    own(root, edit)();
    await drain(root);
    root.user = 'bob';
    await tick(2000);
    expect(sent).to.eql([]);
    expect(onError.args.join()).to.match(/Root.save was refused, because .* is from before drain\(\)/);
  });

  it('warns of a body that its timeout cannot stop', async () => {
    own(
      root,
      trackAsync(
        mustFinish(() => delay(100)),
        { onError, swallowErrors: true },
      ),
    )();
    root.isDown = true;
    root.save('a');
    drain(root, { timeout: 5 });
    await tick(5);
    expect((await takeStrays()).map(String))
      .to.have.length(1)
      .and.to.match(/may go on after the next login.*signal/);
  });

  it('ends together with an earlier drain that times out, and so leaves the next user alone', async () => {
    const hang = own(
      root,
      trackAsync(
        mustFinish(() => (currentRun(), delay(1000))),
        { onError, swallowErrors: true },
      ),
    );
    hang();
    const saved = drain(root, { timeout: 20 }).then(() => ((root.user = 'bob'), root.save('b')));
    await tick(5);
    const second = follow(drain(root, { timeout: 20 }));
    await tick(15);
    expect(second.status).to.equal('fulfilled');
    await tick(1010);
    expect([await saved, sent, onError.callCount]).to.eql(['b', ['bob b@1020'], 1]);
  });

  it('waits for a save from the same click', async () => {
    drain(root).then(() => (root.user = 'bob'));
    root.save('a');
    await tick(1010);
    expect(sent).to.eql(['ann a@0']);
  });

  it('waits for a save that plain code makes as soon as another has ended', async () => {
    outcomeOf(root.save('a')).then(async () => root.save(await 'b'));
    drain(root).then(() => (root.user = 'bob'));
    await tick(1020);
    expect(sent).to.eql(['ann a@0', 'ann b@10']);
  });

  it('waits for such a save also if the end of the other comes up through 15 async helpers', async () => {
    throughHelpers(15, root.save('a')).then(() => root.save('b'));
    drain(root).then(() => (root.user = 'bob'));
    await tick(1020);
    expect(sent).to.eql(['ann a@0', 'ann b@10']);
  });

  it('lets the logout that asks for it go on, also on a double click', async () => {
    root.save('a');
    const logouts = Promise.all([root.logOut(), root.logOut()]);
    await tick(10);
    expect([await logouts, root.user, stateOf(root, 'logOut').status]).to.eql([['out', 'out'], undefined, 'success']);
  });

  it('does not wait for the body that asks, if that must finish', async () => {
    const logOut = own(
      root,
      mustFinish(async () => (await drain(root), 'out')),
    );
    expect(await logOut()).to.equal('out');
  });

  it('waits for a save that a body makes as the last reset stops it', async () => {
    root.save('a');
    const drained = follow(drain(root));
    own(
      root,
      trackAsync(function* () {
        try {
          yield delay(100);
        } finally {
          root.save('last');
        }
      }),
    )();
    await tick(19);
    expect([drained.status, sent]).to.eql(['pending', ['ann a@0', 'ann last@10']]);
    await tick(1);
    expect(drained.status).to.equal('fulfilled');
  });

  it('lets polls go on', async () => {
    const job = own(
      root,
      poll(() => root.user, { every: 10 }),
    );
    await tick();
    await drain(root);
    expect(job.value).to.equal(undefined);
    root.user = 'bob';
    await tick(10);
    expect(job.value).to.equal('bob');
    job.stop();
  });

  it('is named in what it cancels', async () => {
    const call = follow(root.get());
    await drain(root);
    expect(call.error.message).to.equal('Root.get was cancelled: drain() was called');
  });

  it('refuses bad arguments', () => {
    expect(() => drain(undefined)).to.throw(TypeError, 'drain: the target must be an object');
    expect(() => drain(root, { timeout: -1 })).to.throw(TypeError, 'drain: timeout must be a number of ms');
    expect(() => drain(root, { timeOut: 1 })).to.throw(TypeError, "unknown option 'timeOut'");
  });
});
