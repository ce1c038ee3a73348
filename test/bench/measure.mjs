import { setImmediate as nextTurn } from 'node:timers/promises';

export function verdict(holds, line) {
  console.log(`${holds ? 'ok  ' : 'FAIL'} ${line}`);
  if (!holds) process.exitCode = 1;
}

export async function heapMb() {
  await nextTurn();
  globalThis.gc();
  return process.memoryUsage().heapUsed / 1e6;
}
