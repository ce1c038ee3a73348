// Ramps load through a limited, coalescing client, against a server on loopback: npm run sample:load [-- --short]
import { coalesce, currentRun, limit, stateOf } from 'underway';
import { runPhases, summarize, type LoadProgress } from 'underway/load';
import type { Api } from './api';
import { runSample } from './run-sample';

class Client {
  constructor(private readonly api: Api) {}

  @coalesce()
  @limit(4)
  async getBook(id: number) {
    return this.api.book(id, currentRun().signal);
  }
}

const duration = process.argv.includes('--short') ? 0.2 : 1.5;
const phases = [
  { duration, arrivalRate: 20 },
  { duration, arrivalRate: 20, rampTo: 300 },
  { duration, arrivalRate: 300 },
];

void runSample({ latency: 40 }, async (api, server) => {
  const client = new Client(api);

  function onProgress({ planned, settled }: LoadProgress) {
    const line = `${settled}/${planned} calls done, ${stateOf(client, 'getBook').queued} queued`;
    if (process.stdout.isTTY) process.stdout.write(`\r${line.padEnd(40)}${settled === planned ? '\n' : ''}`);
    else if (settled % 100 === 0 || settled === planned) console.log(line);
  }

  const { total, errorRate, latency } = summarize(
    await runPhases(phases, (index) => client.getBook((index % 12) + 1), { onProgress }),
  );
  const { requests, mostAtOnce } = server.counts.book;
  console.log(`${total} calls became ${requests} requests, at most ${mostAtOnce} at once; ${errorRate * 100}% failed`);
  console.table({ 'latency (ms)': Object.fromEntries(Object.entries(latency).map(([name, ms]) => [name, Math.round(ms)])) });
});
