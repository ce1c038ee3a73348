import { expect } from 'chai';
import { observable } from 'mobx';
import sinon from 'sinon';
import {
  batch,
  cancel,
  command,
  currentRun,
  isBusy,
  latestOnly,
  limit,
  optimistic,
  retry,
  stateOf,
  stoppable,
  trackAsync,
  trackFields,
} from 'underway';
import { stubBody } from 'underway/testing';
import { foreign } from '../support/dialect';
import { follow, takeStrays, tick, useClock } from '../support/helpers';

describe('stubBody', () => {
  useClock();
  const error = new Error('refused');
  let onError, vm;

  class Vm {
    post = observable({ isLiked: false });
    constructor(query?) {
      trackFields(this);
      if (query) this.search(query);
    }
    @latestOnly() @stoppable() async search(_text) {
      return 'real';
    }
    @trackAsync({ onError: (...args) => onError(...args) })
    @optimistic({
      apply(change) {
        change(this.post, { isLiked: true });
      },
    })
    @retry({ attempts: 2, delay: 10 })
    async like() {}
    @limit(1) async upload(_name) {}
    @trackAsync() save = command(async () => 'real');
    @trackAsync()
    @foreign(
      (fn) =>
        async function (...args) {
          return `${await fn.apply(this, args)}!`;
        },
    )
    @limit(1)
    async wrapped() {
      return 'real';
    }
    @batch({ many: (ids) => ids.map(() => 'many') }) async get(_id) {
      return 'real';
    }
  }
  beforeEach(() => ([onError, vm] = [sinon.spy(), new Vm()]));

  it('holds each run for the test, with the policies real, until it is restored', async () => {
    const { runs, restore } = stubBody(vm, 'search');
    const calls = [vm.search('a'), vm.search('ab')].map(follow);
    expect(runs.map(({ args, signal }) => [...args, signal.aborted])).to.eql([
      ['a', true],
      ['ab', false],
    ]);
    runs[1].progress(1, 2);
    expect(stateOf(vm, 'search').progress).to.eql({ done: 1, total: 2 });
    await runs[0].resolve('late');
    await runs[1].resolve('found');
    expect([calls[0].error.reason, calls[1].value, stateOf(vm, 'search').value, isBusy(vm)]).to.eql([
      'superseded',
      'found',
      'found',
      false,
    ]);
    expect(await new Vm().search('other')).to.equal('real');
    restore();
    expect(await vm.search('c')).to.equal('real');
  });

  it('keeps hooks, retries and optimistic changes real', async () => {
    const { runs } = stubBody(vm, vm.like);
    const call = follow(vm.like());
    await runs[0].reject(error);
    expect([vm.post.isLiked, call.status]).to.eql([true, 'pending']);
    await tick(10);
    await runs[1].reject(error);
    expect([vm.post.isLiked, call.error, onError.callCount]).to.eql([false, error, 1]);
  });

  it('ends a cancelled run, which so holds no slot', async () => {
    const { runs } = stubBody(vm, 'upload');
    const first = vm.upload('a');
    vm.upload('b');
    cancel(first);
    await tick();
    expect(runs.map(({ args }) => args[0])).to.eql(['a', 'b']);
  });

  it("on a prototype covers constructors and subclasses, and gives way to an instance's stub", async () => {
    const { runs, restore } = stubBody(Vm.prototype, 'search');
    const field = stubBody(Vm.prototype, 'save', () => 'stubbed');
    const own = stubBody(vm, 'search');
    new (class extends Vm {})('first');
    vm.search('second');
    expect([runs, own.runs].map((list) => list.map(({ args }) => args[0]))).to.eql([['first'], ['second']]);
    expect(await new Vm().save.execute()).to.equal('stubbed');
    restore();
    field.restore();
  });

  it("runs a given function as the body, with the instance and the run's tracker", async () => {
    const { runs } = stubBody(vm, 'search', function* (text) {
      return [this === vm, yield text, currentRun().attempt];
    });
    expect([await vm.search('a'), runs.length]).to.eql([[true, 'a', 1], 1]);
    stubBody(vm, 'search', () => {
      throw error;
    });
    expect(await vm.search('a').catch((thrown) => thrown)).to.equal(error);
  });

  it('takes a wrapped function or a command alone', async () => {
    const load = limit(async () => 'real', 1);
    for (const member of [load, vm.save]) stubBody(member, async () => 'stubbed');
    expect(await Promise.all([load(), vm.save.execute()])).to.eql(['stubbed', 'stubbed']);
  });

  it("leaves another library's decorator, and a batch's `many`, in their places, and warns of the latter", async () => {
    for (const name of ['wrapped', 'get']) stubBody(vm, name, () => 'stubbed');
    const [results] = await Promise.all([Promise.all([vm.wrapped(), vm.get(1), vm.get(2)]), tick()]);
    const [lone] = await Promise.all([vm.get(3), tick()]);
    expect([...results, lone]).to.eql(['stubbed!', 'many', 'many', 'stubbed']);
    expect((await takeStrays()).map(String))
      .to.have.length(1)
      .and.match(/Vm.get is stubbed, but .*`many`/);
  });

  it('refuses bad arguments', () => {
    expect(() => stubBody(vm, 'nope')).to.throw(TypeError, 'stubBody: Vm.nope is not a decorated member');
    expect(() => stubBody(Vm.prototype, 'nope')).to.throw(TypeError, "'nope' is not a decorated member of Vm");
    expect(() => stubBody(vm)).to.throw(TypeError, 'give the name of a member');
    expect(() => stubBody(vm, 'search', 5)).to.throw(TypeError, 'the body must be a function');
  });
});
