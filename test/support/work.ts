import { currentRun } from 'underway';
import { delay, now } from './helpers';

/** A body that takes `ms`, logs its starts as `id@time`, keeps its runs, and fails its first `failures` times. */
export function makeWork({ ms = 10, failures = 0 } = {}) {
  const log = { starts: [], runs: [], errors: [] };
  async function work(id) {
    const count = log.starts.push(`${id}@${now()}`);
    log.runs.push(currentRun());
    if (ms) await delay(ms);
    if (count > failures) return id;
    log.errors.push(new Error(`failure ${count}`));
    throw log.errors.at(-1);
  }
  return { work, ...log, aborted: () => log.runs.map((run) => run.signal.aborted) };
}
