import { expect } from 'chai';
import sinon from 'sinon';
import { jitter, stateOf } from 'underway';
import { tick, useClock } from '../support/helpers';
import { makeWork } from '../support/work';

describe('@jitter', () => {
  useClock();

  it('holds each call back for a random share of maxMs', async () => {
    const shares = [0.75, 0.25];
    sinon.stub(Math, 'random').callsFake(() => shares.shift());
    const { work, starts } = makeWork();
    const load = jitter(work, 100);
    Promise.all([load('a'), load('b')]);
    expect(stateOf(load).queued).to.equal(2);
    await tick(100);
    expect(starts).to.eql(['b@25', 'a@75']);
  });
});
