import { makeAutoObservable } from 'mobx';
import {
  coalesce,
  currentRun,
  debounce,
  dispose,
  dropWhileBusy,
  isBusy,
  latestOnly,
  limit,
  own,
  queueLatest,
  rateLimit,
  retry,
  throttle,
  timeout,
  trackAsync,
} from 'underway';
import { circuitBreaker } from '../../circuit-breaker';
import { withoutToasts } from './toasts';

const work = () => currentRun().sleep(700);

async function flakyWork() {
  const { attempt, sleep } = currentRun();
  await sleep(400);
  if (attempt === 1) throw new Error('The first attempt fails');
}

const policies = (): [code: string, meaning: string, fn: () => Promise<void>][] => [
  ['no policy', 'Every click runs.', trackAsync(work)],
  ['@latestOnly()', 'A click cancels the one before.', latestOnly(work)],
  ['@dropWhileBusy()', 'Clicks during a run are dropped.', dropWhileBusy(work)],
  ['@queueLatest()', 'Only the newest click gets the next turn.', queueLatest(work)],
  ['@limit(2)', 'Two run at once; the others queue.', limit(work, 2)],
  ['@coalesce()', 'Equal clicks share a run.', coalesce(work)],
  ['@debounce(300)', 'The last click runs, after a pause.', debounce(work, 300)],
  ['leading: true', 'A debounce that also runs the first click.', debounce(work, { wait: 300, leading: true })],
  ['@throttle(500)', 'The first at once, then the newest in time.', throttle(work, 500)],
  ['concurrency: 2', '@latestOnly, with room for two.', latestOnly(work, { concurrency: 2 })],
  ['follow: true', 'Dropped clicks get the running one’s result.', dropWhileBusy(work, { follow: true })],
  ['@rateLimit(…)', 'One start in any 400 ms.', rateLimit(work, { limit: 1, interval: 400 })],
  ['@retry(…)', 'A failed attempt is made again.', retry(flakyWork, { attempts: 2, delay: 300 })],
  ['@timeout(500)', 'A run that takes too long fails.', timeout(work, 500)],
  ['@circuitBreaker(…)', 'Your own policy: refuses after a failure.', circuitBreaker(flakyWork, { failures: 1, coolOff: 1000 })],
];

/** A new function for each policy, so that nothing is left of earlier clicks: no run, no used-up rate, no open circuit. */
class Round {
  readonly lanes = policies().map(([code, meaning, fn]) => ({ code, meaning, click: own(this, fn) }));

  @trackAsync()
  async send(clicks: number) {
    const { sleep } = currentRun();
    for (let sent = 0; sent < clicks; sent++) {
      await sleep(sent ? 200 : 0); // before the first, React mounts the new timelines
      for (const lane of this.lanes) void lane.click();
    }
  }
}

/** Sends the same clicks through each policy. */
export class Playground {
  round = own(this, new Round());
  hasClicks = false;

  constructor() {
    makeAutoObservable(this);
    withoutToasts(this);
  }

  burst(clicks: number) {
    void dispose(this.round);
    this.round = own(this, new Round());
    this.hasClicks = true;
    void this.round.send(clicks);
  }

  /** Joins the clicks that are underway, if there are any. */
  click() {
    if (isBusy(this.round)) void this.round.send(1);
    else this.burst(1);
  }
}
