// Time per call of the built package beside its peers: npm run bench [-- <part of a row's name>]
import { cpus } from 'node:os';

process.env.NODE_ENV = 'production';
const { cases } = await import('./cases.mjs');

const WARM_UP_ROUNDS = 5;
const ROUNDS = 25;
const CALLS = 20_000;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function nsPerCall(contender) {
  const start = performance.now();
  await contender(CALLS);
  return ((performance.now() - start) * 1e6) / CALLS;
}

const chosen = cases.filter(({ work }) => work.includes(process.argv[2] ?? ''));
const times = new Map(chosen.flatMap(({ ours, peers }) => [ours, ...peers.map((peer) => peer.run)]).map((run) => [run, []]));
for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
  // Every contender runs in every round, in alternating order, so that none is favoured by the state of the machine.
  for (const run of round % 2 ? [...times.keys()] : [...times.keys()].reverse()) {
    const ns = await nsPerCall(run);
    if (round >= 0) times.get(run).push(ns);
  }
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}; medians of ${ROUNDS} rounds of ${CALLS} calls\n`);
console.log('| Work | Peer | Ours, ns | Peer, ns | Ratio | Target |\n|---|---|--:|--:|--:|---|');
for (const { work, ours, peers } of chosen) {
  for (const { name, run, target } of peers) {
    const [our, their] = [median(times.get(ours)), median(times.get(run))];
    const verdict = target ? `${target}: ${our / their <= target ? 'met' : 'missed'}` : 'none';
    console.log(`| ${work} | ${name} | ${our.toFixed(0)} | ${their.toFixed(0)} | ${(our / their).toFixed(2)} | ${verdict} |`);
  }
}
