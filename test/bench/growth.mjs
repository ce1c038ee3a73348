// CPU time of each kind of work at n and at 10 n, beside a plain twin: npm run bench:growth [-- <part of a row's name>]
process.env.NODE_ENV = 'production';
const { cases } = await import('./growth-cases.mjs');

const ROUNDS = 3;

/** `prepare` sets the work up, and returns the function that does it. */
async function cpuMs(prepare, size) {
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    const work = await prepare(size);
    globalThis.gc();
    const before = process.cpuUsage();
    await work();
    const { user, system } = process.cpuUsage(before);
    times.push((user + system) / 1000);
  }
  return Math.min(...times);
}

console.log(`CPU ms, the least of ${ROUNDS} rounds\n`);
console.log('| Work | n | At n | At 10 n | Growth | Twin | Twin at 10 n | Ours ÷ twin |\n|---|--:|--:|--:|--:|---|--:|--:|');
for (const { work, n, ours, twin, plain } of cases.filter(({ work }) => work.includes(process.argv[2] ?? ''))) {
  await cpuMs(ours, n);
  const [small, large, theirs] = [await cpuMs(ours, n), await cpuMs(ours, 10 * n), await cpuMs(plain, 10 * n)];
  const cells = [
    work,
    n,
    ...[small, large, large / small].map((value) => value.toFixed(1)),
    twin,
    theirs.toFixed(1),
    (large / theirs).toFixed(1),
  ];
  console.log(`| ${cells.join(' | ')} |`);
}
