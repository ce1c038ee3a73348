import { delay, tick } from './helpers';

export const rowsOf = (...ids) => ids.map((id) => ({ id }));
export const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
export const idsIn = (list) => list.results.entities.map((row) => row.id);
export const settle = (promise) => tick(100).then(() => promise);

/** A server with the rows 1 to `count`, which reads its rows when asked and answers 10 ms later. */
export function serve(count, { withTotal = true } = {}) {
  const server = {
    rows: rowsOf(...range(1, count)),
    asked: [],
    signals: [],
    failing: false,
    fetch(page, perPage, signal) {
      server.asked.push(page);
      server.signals.push(signal);
      const entities = server.rows.slice((page - 1) * perPage, page * perPage);
      const answer = delay(10, { entities, total: withTotal ? server.rows.length : undefined });
      return server.failing ? answer.then(() => Promise.reject(new Error('down'))) : answer;
    },
    delete: (id) => (server.rows = server.rows.filter((row) => row.id !== id)),
  };
  return server;
}

/** Loads pages of three rows, and forgets those requests. */
export async function load(list, server, pages = 1) {
  await settle(list.start(3, true, server.fetch));
  for (let page = 1; page < pages; page++) await settle(list.getNextPage());
  server.asked.length = server.signals.length = 0;
  return server;
}

export async function loadRest(list) {
  for (let count = 0; count < 20 && list.state.hasMorePages; count++) await settle(list.getNextPage());
}
