import { expect } from 'chai';
import { promises, readFile, stat } from 'node:fs';
import sinon from 'sinon';
import { cancel, isBusy, isCancelled, progressGroup, stateOf } from 'underway';
import { catchReports, delay, rejectionOf, tick, timers, useClock } from '../support/helpers';
import { seen } from '../support/observe';

describe('progressGroup', () => {
  useClock();

  function record(group, event) {
    const payloads = [];
    group.on(event, (payload) => payloads.push(payload));
    return payloads;
  }

  it('counts real fs callbacks and promises, mixed', async () => {
    const group = progressGroup();
    const [progress, errors, onEnd] = [record(group, 'progress'), record(group, 'error'), sinon.spy()];
    const got = {};
    readFile(
      'package.json',
      'utf8',
      group.errorFirst((text) => (got.first = text[0])),
    );
    readFile(
      'no such file',
      group.errorFirst(() => (got.missing = true)),
    );
    stat(
      'package.json',
      group((_error, stats) => (got.isFile = stats.isFile())),
    );
    const reading = promises.readFile('package.json');
    expect(group(reading)).to.equal(reading);
    await group.go(onEnd);
    expect([got, errors.map((error) => error.code), onEnd.callCount]).to.eql([{ first: '{', isFile: true }, ['ENOENT'], 1]);
    expect(progress).to.eql([1, 2, 3, 4].map((at) => ({ at, total: 4 })));
  });

  it('ends once, only after go, and counts a callback once', async () => {
    const group = progressGroup();
    const ends = record(group, 'end');
    const callback = group((value) => value);
    expect([callback(1), callback(2), group.at]).to.eql([1, 2, 1]);
    await tick();
    expect(ends).to.have.length(0);
    await Promise.all([group.go(), group.go()]);
    expect(ends).to.have.length(1);
    expect(() => group(() => {})).to.throw(TypeError, 'the group has ended');
  });

  it('ends with no tasks, also for a listener added after go', async () => {
    const group = progressGroup(10);
    const ended = group.go();
    const ends = record(group, 'end');
    await ended;
    expect([ends.length, timers()]).to.eql([1, 0]);
  });

  it('waits for a task that another task adds', async () => {
    const group = progressGroup();
    setTimeout(
      group(() => group(delay(10))),
      10,
    );
    group.go();
    await tick(15);
    expect([group.at, group.total, isBusy(group)]).to.eql([1, 2, true]);
  });

  it('rejects with every error that no listener heard', async () => {
    const group = progressGroup();
    const errors = [new Error('passed'), new Error('thrown'), new Error('rejected')];
    group.errorFirst()(errors[0]);
    group(() => {
      throw errors[1];
    })();
    group(Promise.reject(errors[2]));
    const error = await rejectionOf(group.go());
    expect(error).to.be.instanceOf(AggregateError);
    expect(error.errors).to.have.ordered.members(errors);
  });

  it('gives earlier errors to a late listener, and reports those after the end', async () => {
    const reports = catchReports();
    const group = progressGroup();
    const callback = group.errorFirst();
    const listener = sinon.spy();
    callback('early');
    await group.on('error', listener).off('error', listener).go();
    callback('late');
    expect([listener.args, reports]).to.eql([[['early']], ['late']]);
  });

  it('reports at each interval and at the end, and then holds no timer', async () => {
    const group = progressGroup(100);
    const [progress, once] = [record(group, 'progress'), sinon.spy()];
    group.once('progress', once);
    [50, 60, 250].forEach((ms) => group(delay(ms)));
    group.go();
    await tick(250);
    expect([progress.map(({ at }) => at), once.callCount, timers()]).to.eql([[2, 2, 3], 1, 0]);
  });

  it('is observable, and can be cancelled', async () => {
    const group = progressGroup(100);
    const log = seen(() => `${group.at}/${group.total} ${isBusy(group)}`);
    const [first] = [group(), group()];
    first();
    expect(stateOf(group, 'tasks').progress).to.eql({ done: 1, total: 2 });
    cancel(group);
    expect(isCancelled(await rejectionOf(group.go()))).to.equal(true);
    expect([log, timers()]).to.eql([['0/0 false', '0/1 true', '0/2 true', '1/2 true', '1/2 false'], 0]);
  });

  it('refuses bad input', () => {
    expect(() => progressGroup(-1)).to.throw(TypeError, 'intervalMs must be a number of ms from 0, not -1');
    expect(() => progressGroup()(5)).to.throw(TypeError, 'a task must be a callback or a promise, not 5');
    expect(() => progressGroup().on('done', () => {})).to.throw(
      TypeError,
      "the event must be 'progress', 'error' or 'end', not 'done'",
    );
  });

  it('calls the onEnd of a go that comes after the end, but not after a cancellation', async () => {
    const [ended, cancelled, calls] = [progressGroup(), progressGroup(), []];
    await ended.go();
    cancelled(() => {});
    cancel(cancelled);
    await Promise.allSettled([ended.go(() => calls.push('ended')), cancelled.go(() => calls.push('cancelled'))]);
    expect(calls).to.eql(['ended']);
  });
});
