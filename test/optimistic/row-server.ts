// A server with a list of rows, and optimistic writes to it. `useRowServer` renews the exported values before each test.
import { optimistic, own, trackAsync } from 'underway';
import { delay, now } from '../support/helpers';

export const refusal = new Error('refused');
/** The rows that the server has. */
export let server;
/** The time of each request for the rows, and how many of those were aborted. */
export let loads, aborts;
/** The owner of the writes. */
export let app;

export function useRowServer() {
  beforeEach(() => ([server, loads, aborts, app] = [['a', 'b'], [], 0, {}]));
}

/** Reads the server at once, and answers in 10 ms. */
export function fetchRows(signal?) {
  loads.push(now());
  signal?.addEventListener('abort', () => aborts++);
  return delay(10, [...server]);
}

/** A write that the server takes after 5 ms, and answers after `ms`. */
export function writer(options, wrap = (fn) => fn) {
  const send = async ({ row, ms = 50, fails }) => {
    await delay(5);
    if (!fails) server.push(row.replace('temp', 'real'));
    await delay(ms - 5);
    if (fails) throw refusal;
    return row.replace('temp', 'real');
  };
  return own(app, trackAsync(wrap(optimistic(send, options)), { swallowErrors: true }));
}

export const withRow = (row) => (rows) => (rows.includes(row) ? rows : [...rows, row]);
