import { expect } from 'chai';
import { execFileSync } from 'node:child_process';

const main = `
  CancelledError NotFoundError PagedList QueueFullError RUN_TRACKERS TimeoutError batch cache callsOf cancel coalesce command
  createLoader currentRun debounce definePolicy dispose drain dropWhileBusy flush fresh getCurrentRunTracker handleErrors invalidate isBusy
  isCancelled jitter latestOnly limit mustFinish optimistic outcomeOf own peek poll prime progressGroup queueLatest rateLimit
  reset retry stateOf stoppable subscribe throttle timeout trackAsync trackAsyncNested trackFields watchState whenIdle withSignal`;

describe('the exports', function () {
  this.timeout(60_000);

  for (const [entry, names] of Object.entries({
    underway: `${main} resource`,
    'underway/core': main,
    'underway/angular': main,
    'underway/react': 'ViewModelOwner useCancelOnUnmount useInFlight useIsBusy useRunState useViewModel',
    'underway/devtools': 'mountDevtools',
    'underway/eslint': 'default',
    'underway/testing': 'fakeState stubBody',
    'underway/load': 'runPhases summarize',
  })) {
    it(`of ${entry} are these and no others`, () => {
      // In a process of its own, because an adapter stays connected.
      const printed = execFileSync(process.execPath, [
        '-r',
        'ts-node/register',
        '-p',
        `Object.keys(require('${entry}')).join(' ')`,
      ]);
      expect(String(printed).trim().split(' ')).to.have.members(names.trim().split(/\s+/));
    });
  }
});
