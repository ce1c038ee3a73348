import { expect } from 'chai';
import { isBusy, limit } from 'underway';

describe('a static method that is called with no `this`', () => {
  it('runs on its class', async () => {
    class Util {
      static factor = 2;
      @limit(1) static async twice(number) {
        return this.factor * number;
      }
    }
    const calls = [1, 2].map(Util.twice);
    expect(isBusy(Util)).to.equal(true);
    expect(await Promise.all(calls)).to.eql([2, 4]);
  });
});
