import { expect } from 'chai';
import { outcomeOf, trackAsync } from 'underway';
import { takeStrays } from '../support/helpers';

// It warns once in a process, so no other test gives it such a promise.
describe("outcomeOf, given a promise that is no call's own", () => {
  it('warns once if that gives undefined, which may be a swallowed failure', async () => {
    const pay = trackAsync(() => Promise.reject(new Error('declined')), { swallowErrors: true });
    const checkout = async () => pay();
    await Promise.all([pay(), Promise.resolve(1), trackAsync(async () => {})()].map(outcomeOf));
    expect(await takeStrays()).to.eql([]);
    await Promise.all([checkout(), checkout()].map(outcomeOf));
    expect((await takeStrays()).map(String))
      .to.have.length(1)
      .and.match(/Pass the promise of the decorated member itself/);
  });
});
