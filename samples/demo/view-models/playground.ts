import {
  cancel,
  coalesce,
  currentRun,
  debounce,
  dropWhileBusy,
  latestOnly,
  limit,
  queueLatest,
  rateLimit,
  retry,
  subscribe,
  timeout,
  trackAsync,
} from 'underway';
import { Recording } from '../timeline/recording';

const work = () => currentRun().sleep(700);

async function flakyWork() {
  const { attempt, sleep } = currentRun();
  await sleep(400);
  if (attempt === 1) throw new Error('The first attempt fails');
}

const policies: [code: string, meaning: string, fn: () => Promise<void>][] = [
  ['no policy', 'Every click runs.', trackAsync(work)],
  ['@latestOnly()', 'A click cancels the one before.', latestOnly(work)],
  ['@dropWhileBusy()', 'Clicks during a run are dropped.', dropWhileBusy(work)],
  ['@queueLatest()', 'Only the newest click gets the next turn.', queueLatest(work)],
  ['@limit(2)', 'Two run at once; the others queue.', limit(work, 2)],
  ['@coalesce()', 'Equal clicks share a run.', coalesce(work)],
  ['@debounce(300)', 'The last click runs, after a pause.', debounce(work, 300)],
  ['@rateLimit(…)', 'One start in any 400 ms.', rateLimit(work, { limit: 1, interval: 400 })],
  ['@retry(…)', 'A failed attempt is made again.', retry(flakyWork, { attempts: 2, delay: 300 })],
  ['@timeout(500)', 'A run that takes too long fails.', timeout(work, 500)],
];

/** Sends the same clicks through each policy. */
export class Playground {
  readonly lanes = policies.map(([code, meaning, fn]) => {
    const click = trackAsync(fn, { swallowErrors: true });
    const recording = new Recording();
    subscribe(click, (event) => recording.add(event));
    return { code, meaning, click, recording };
  });

  click() {
    for (const lane of this.lanes) void lane.click();
  }

  @trackAsync()
  @latestOnly()
  async burst() {
    const { sleep } = currentRun();
    for (const lane of this.lanes) {
      cancel(lane.click);
      lane.recording.clear();
    }
    for (let clicks = 0; clicks < 5; clicks++) {
      this.click();
      await sleep(200);
    }
  }
}
