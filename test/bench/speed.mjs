// Time per call of the built package beside its peers: npm run bench [-- <part of a row's name>]
import { cpus } from 'node:os';

process.env.NODE_ENV = 'production';
const { cases } = await import('./cases.mjs');

const WARM_UP_ROUNDS = 5;
const ROUNDS = 25;
const ROW_ROUNDS = 9;
const CALLS = 20_000;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const verdictOn = (ratio, target) => (target ? `${target}: ${ratio <= target ? 'met' : 'missed'}` : 'none');

async function nsPerCall(contender) {
  // As in an app that has been idle.
  globalThis.gc();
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
    const verdict = verdictOn(our / their, target);
    console.log(`| ${work} | ${name} | ${our.toFixed(0)} | ${their.toFixed(0)} | ${(our / their).toFixed(2)} | ${verdict} |`);
  }
}

async function costPerRow(makeRow) {
  const kept = new Array(CALLS).fill();
  const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed);
  const [before, start] = [heap(), performance.now()];
  for (let id = 0; id < CALLS; id++) kept[id] = await makeRow(id);
  const us = ((performance.now() - start) * 1000) / CALLS;
  return { us, bytes: (heap() - before) / kept.length };
}

if ('rows'.includes(process.argv[2] ?? '')) {
  const { rows } = await import('./rows.mjs');
  const costs = Object.fromEntries(Object.keys(rows).map((name) => [name, []]));
  for (let round = 0; round < ROW_ROUNDS; round++) for (const name in rows) costs[name].push(await costPerRow(rows[name]));
  console.log(`\nMedians of ${ROW_ROUNDS} rounds of ${CALLS} rows\n`);
  console.log(
    '| A row | Ours | Hand-written | Ratio | Target | With a command field, constructed only |\n|---|--:|--:|--:|---|--:|',
  );
  for (const [unit, digits] of [
    ['us', 1],
    ['bytes', 0],
  ]) {
    const [our, their, withCommand] = Object.values(costs).map((list) => median(list.map((cost) => cost[unit])));
    const cells = [
      our.toFixed(digits),
      their.toFixed(digits),
      (our / their).toFixed(2),
      verdictOn(our / their, 1.5),
      withCommand.toFixed(digits),
    ];
    console.log(`| ${unit.replace('us', 'µs')} | ${cells.join(' | ')} |`);
  }
}

if ('rewriter'.includes(process.argv[2] ?? '')) {
  const { rewrite, storeOf } = await import('./rewriting.mjs');
  console.log(`\nThe rewriter, source map included; medians of ${ROW_ROUNDS} rounds, after the first\n`);
  console.log('| Lines | Marked methods | First, ms | Median, ms |\n|--:|--:|--:|--:|');
  for (const lines of [2000, 20_000]) {
    const store = storeOf(lines);
    const [first, ...others] = Array.from({ length: ROW_ROUNDS + 1 }, () => {
      const start = performance.now();
      rewrite(store);
      return performance.now() - start;
    });
    console.log(`| ${lines} | ${store.match(/@stoppable/g).length} | ${first.toFixed(0)} | ${median(others).toFixed(0)} |`);
  }
}
