import { expect } from 'chai';

const main = `
  CancelledError NotFoundError PagedList QueueFullError TimeoutError batch cache cancel coalesce command createLoader currentRun
  debounce dropWhileBusy fresh getCurrentRunTracker invalidate isBusy isCancelled jitter latestOnly limit progressGroup queueLatest
  rateLimit reset retry stateOf subscribe timeout trackAsync trackAsyncNested trackFields whenIdle`;

describe('the exports', () => {
  for (const [entry, names] of Object.entries({
    underway: main,
    'underway/core': main,
    'underway/react': 'useCancelOnUnmount useInFlight useIsBusy useRunState',
    'underway/load': 'runPhases summarize',
  })) {
    it(`of ${entry} are these and no others`, () => expect(Object.keys(require(entry)).sort()).to.eql(names.trim().split(/\s+/)));
  }
});
