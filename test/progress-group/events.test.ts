import { expect } from 'chai';
import sinon from 'sinon';
import { cancel, isBusy, progressGroup } from 'underway';
import { catchReports, delay, rejectionOf, tick, timers, useClock } from '../support/helpers';

describe("a progress group's events", () => {
  useClock();
  let log;
  beforeEach(() => (log = []));

  function logged(intervalMs?) {
    return progressGroup(intervalMs)
      .on('progress', ({ at, total }) => log.push(`${at}/${total}`))
      .on('end', () => log.push('end'));
  }

  it('have no progress for no tasks', async () => {
    await logged(10).go();
    expect(log).to.eql(['end']);
  });

  it('rest, with no timer, while no task is open', async () => {
    const group = logged(100);
    group(delay(150));
    await tick(1000);
    expect([log, timers()]).to.eql([['0/1'], 0]);
    group(delay(150));
    await Promise.all([group.go(), tick(150)]);
    expect(log).to.eql(['0/1', '1/2', '2/2', 'end']);
  });

  it('end with a cancellation, although the tasks run on', async () => {
    const group = logged();
    group(delay(10));
    const ended = rejectionOf(group.go());
    cancel(group);
    await Promise.all([ended, tick(10)]);
    expect([log, group.at]).to.eql([[], 1]);
  });

  it('reach a listener of once a single time, whatever other events come first', async () => {
    const group = progressGroup();
    const [onProgress, onError] = [sinon.spy(), sinon.spy()];
    group.once('progress', onProgress).once('error', onError);
    group()();
    group.errorFirst()('down');
    expect([onProgress.args, onError.args]).to.eql([[[{ at: 1, total: 1 }]], [['down']]]);
  });

  it('stop only for the listener and the event that off names', async () => {
    const [group, listener] = [logged(), sinon.spy()];
    group.on('progress', listener).on('end', listener).off('progress', listener);
    group()();
    await group.go();
    expect([log, listener.args]).to.eql([['1/1', 'end'], [[undefined]]]);
  });

  it('report the errors that nobody has heard when the group is cancelled', async () => {
    const [reports, group] = [catchReports(), progressGroup()];
    group.errorFirst()('down');
    group();
    cancel(group);
    await tick();
    expect(reports).to.eql(['down']);
  });

  it('leave an error to go() if the listener comes only after the last task has ended it', async () => {
    const [group, listener] = [progressGroup(), sinon.spy()];
    const [first, last] = [group.errorFirst(), group()];
    first('down');
    const ended = rejectionOf(group.go());
    last();
    group.on('error', listener);
    expect([(await ended).errors, listener.called]).to.eql([['down'], false]);
    expect((await ended).message).to.include('1 of 2');
  });

  it('call onEnd once, and not before the end', async () => {
    const [group, onEnd] = [progressGroup(), sinon.spy()];
    group(delay(10));
    group.go(onEnd);
    await tick(5);
    expect(onEnd.callCount).to.equal(0);
    await tick(5);
    expect(onEnd.callCount).to.equal(1);
  });

  it('name the argument that is wrong, and count no task for it', () => {
    const group = progressGroup();
    for (const [act, cause] of [
      [() => progressGroup('1'), /^progressGroup: intervalMs/],
      [() => group({}), /^progressGroup: a task/],
      [() => group.on('start', () => {}), /^progressGroup: the event/],
      [() => group.on('end'), /^progressGroup: the listener/],
      [() => group.errorFirst(1), /^progressGroup: the callback/],
    ])
      expect(act).to.throw(TypeError, cause);
    expect([group.total, isBusy(group)]).to.eql([0, false]);
  });
});
