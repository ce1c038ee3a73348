import { misuse } from '../../runtime/support/errors';
import { checkOptions, type Rule } from '../../runtime/support/options';
import { show } from '../../runtime/support/values';

/** One stretch of a load test, at a steady or changing rate. */
export interface Phase {
  /** How long the phase lasts, in seconds. */
  duration: number;
  /** Calls a second at the start of the phase. */
  arrivalRate: number;
  /** Calls a second at its end. Default: `arrivalRate`. */
  rampTo?: number;
}

export interface Plan {
  readonly count: number;
  /** When the call with this index is due, in ms from the start. Indexes must be asked for in rising order. */
  timeOf(index: number): number;
}

const MAX_CALLS = 10_000_000;
const anAmount: Rule = [(value) => Number.isFinite(value) && (value as number) >= 0, 'a finite number from 0'];

/** Takes off the error of floating-point arithmetic, by which 0.1 × 30 is more than 3. */
function tidy(value: number): number {
  return Number(value.toPrecision(14));
}

/** Call n, counted from 0, is due when the area under the rate curve reaches n. Fractions carry over between phases. */
export function planOf(phases: readonly Phase[]): Plan {
  if (!Array.isArray(phases)) misuse('runPhases', `phases must be an array, not ${show(phases)}`);
  let seconds = 0;
  let area = 0;
  const spans = phases.map((phase: Phase, index) => {
    checkOptions(`runPhases, phase ${index + 1}`, phase, { duration: anAmount, arrivalRate: anAmount, rampTo: anAmount }, [
      'duration',
      'arrivalRate',
    ]);
    const { duration, arrivalRate, rampTo = arrivalRate } = phase;
    const start = { second: seconds, areaBefore: area };
    seconds += duration;
    area = tidy(area + (duration * (arrivalRate + rampTo)) / 2);
    return { ...start, areaAfter: area, arrivalRate, slope: (rampTo - arrivalRate) / duration };
  });
  const count = Math.ceil(area);
  if (!(count <= MAX_CALLS)) misuse('runPhases', `the phases plan ${count} calls, and the most is 10,000,000`);

  let current = 0;
  return {
    count,
    timeOf(index) {
      while (index >= spans[current].areaAfter) current++;
      const { second, areaBefore, arrivalRate: rate, slope } = spans[current];
      const calls = index - areaBefore;
      // The root of rate·t + slope·t²/2 = calls, in the form that also holds with no slope.
      const offset = calls && (2 * calls) / (rate + Math.sqrt(Math.max(0, rate * rate + 2 * slope * calls)));
      return (second + offset) * 1000;
    },
  };
}
