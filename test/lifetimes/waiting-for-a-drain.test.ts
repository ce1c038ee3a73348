import { expect } from 'chai';
import { currentRun, drain, mustFinish, own } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('a @mustFinish login that waits for a drain which is underway', () => {
  useClock();

  for (const [how, bodyFor] of Object.entries({
    guards: (drained) =>
      async function () {
        await currentRun().guard(drained);
      },
    'guards, after a request,': (drained) =>
      async function () {
        const run = currentRun();
        await delay(5);
        await run.guard(drained);
      },
    'guards, after the last save,': (drained) =>
      async function () {
        const run = currentRun();
        await delay(25);
        await run.guard(drained);
      },
    yields: (drained) =>
      function* () {
        yield drained;
      },
    returns: (drained) => () => drained,
  })) {
    it(`is not waited for if it ${how} the drain's promise`, async () => {
      const root = {};
      const save = own(
        root,
        mustFinish(() => delay(20, 'saved')),
      );
      const saved = follow(save());
      const drained = drain(root);
      const logIn = own(root, mustFinish(bodyFor(drained)));
      const ended = [];
      void drained.then(() => ended.push('drain'));
      void logIn().then(() => ended.push('login'));
      await tick(19);
      expect(ended).to.eql([]);
      await tick(10);
      expect([saved.value, ended]).to.eql(['saved', ['drain', 'login']]);
    });
  }
});
