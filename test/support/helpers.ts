import { expect } from 'chai';
import sinon from 'sinon';

let clock;

/** Puts the surrounding suite on the fake clock. */
export function useClock() {
  beforeEach(() => {
    clock = sinon.useFakeTimers({
      toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date', 'performance'],
    });
  });
}

export const tick = (ms = 0) => clock.tickAsync(ms);
export const next = () => clock.nextAsync();
/** Lets time pass with no timer fired, as a blocked event loop does. */
export const stall = (ms) => clock.jump(ms);
/** Moves `Date` alone, as a machine's sleep does. */
export const setSystemTime = (ms) => clock.setSystemTime(ms);
export const timers = () => clock.countTimers();
export const now = () => performance.now();
export const delay = (ms, value?) => new Promise((resolve) => setTimeout(resolve, ms, value));

export function deferred() {
  const parts = { resolve: undefined, reject: undefined };
  const promise = new Promise((resolve, reject) => Object.assign(parts, { resolve, reject }));
  return { promise, ...parts };
}

/** A promise's outcome so far, readable at any time. */
export function follow(promise) {
  const outcome = { status: 'pending', value: undefined, error: undefined };
  promise.then(
    (value) => Object.assign(outcome, { status: 'fulfilled', value }),
    (error) => Object.assign(outcome, { status: 'rejected', error }),
  );
  return outcome;
}

export function rejectionOf(promise) {
  return promise.then(
    (value) => expect.fail(`expected a rejection, got ${value}`),
    (error) => error,
  );
}

/** Collects what the toolkit reports, which would otherwise fail the test. */
export function catchReports() {
  const reports = [];
  console.error = (error) => reports.push(error);
  return reports;
}

/** Takes the unhandled rejections and console output so far, which would otherwise fail the test. */
export async function takeStrays() {
  await new Promise((resolve) => setImmediate(resolve));
  return process[Symbol.for('strays')].splice(0);
}

/** Awaits a promise from beneath so many nested async functions, each of which passes the outcome up a microtask later. */
export async function throughHelpers(depth, promise) {
  return await (depth > 1 ? throughHelpers(depth - 1, promise) : promise);
}
