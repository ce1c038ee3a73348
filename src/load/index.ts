export type { Phase } from './plan';
export { runPhases, type LoadProgress } from './run-phases';
export { summarize, type Summary } from './summarize';
