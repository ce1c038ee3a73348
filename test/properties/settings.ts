/** Seeded, so that a failure comes back. For a longer hunt: SEED=7 RUNS=20000 npm test */
export const settings = (runs) => ({ seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? runs) });
