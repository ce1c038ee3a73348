import fc from 'fast-check';
import { inspect } from 'node:util';
import { settings } from '../properties/settings';
import { useClock } from '../support/helpers';
import { aPlan } from './plan';
import { play } from './play';
import { useBrowser } from './page';

describe('a generated app @once', function () {
  this.timeout(0);
  useClock();
  useBrowser();

  it('keeps the laws of writes and reads', async () => {
    const { failed, counterexample, errorInstance } = await fc.check(fc.asyncProperty(aPlan, play), settings(850));
    if (!failed) return;
    const plan = inspect(counterexample[0], { depth: null, breakLength: 200, compact: 6 });
    throw new Error(
      `${errorInstance.actual ?? errorInstance.stack}\n\nTo see it again, paste this into laws.test.ts:\n\nit('…', () => play(${plan}));\n`,
    );
  });
});
