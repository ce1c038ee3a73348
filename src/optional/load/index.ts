export type { Phase } from './plan';
export { runPhases, type LoadProgress, type TimedResult } from './run-phases';
export { summarize, type Summary } from './summarize';
