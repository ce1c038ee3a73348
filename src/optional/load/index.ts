export type { Phase } from './plan';
export { runPhases, type LoadProgress, type RunPhasesOptions, type TimedResult } from './run-phases';
export { summarize, type Summary } from './summarize';
