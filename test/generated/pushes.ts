// Somebody else changes a row on the server, and a socket tells the app at once.
import { invalidate } from 'underway';
import { withChange } from './rows';

/** The serial number of the write or push that a row's text is from, or 0 for its first text. */
const serialOf = ({ text }) => Number(/^(?:text|pushed) (\d+)$/i.exec(text)?.[1] ?? 0);

const isBeingWritten = ({ calls }, table, id) =>
  calls.some(({ writer, write, outcome }) => writer.store.table === table && write.id === id && !outcome);

/** Makes the other user's change, and returns the row. Returns nothing for a row that is gone. */
function changeOnServer(world, { table }, kind, id) {
  const { server } = world;
  if (kind !== 'create' && !server.row(table, id)) return undefined;
  const serial = world.nextSerial();
  return server.carryOut(table, { kind, id, text: `pushed ${serial}`, serial });
}

/** The message has the row, so the models take it with no request. */
export function pushRow(world, store, { kind, id }) {
  const row = changeOnServer(world, store, kind, id);
  if (!row) return;
  const { api } = store.session;
  const { detail, other, board, list, inputs, table } = store;
  // After a push, a model takes no older cached result, so the list and both readers may each fetch the token again.
  world.tokensAllowed += 3;
  const readers = [inputs.id === row.id && detail, inputs.otherId === row.id && other].filter(Boolean);

  // `update` sees to the cache entry that a resource's value came from. The other entries are the app's to invalidate.
  if (!readers.some((read) => read.value?.id === row.id)) invalidate(api, 'row', table, row.id);
  if (!board.value) invalidate(api, 'allRows', table);
  invalidate(api, 'cachedPage');

  for (const read of readers) read.update((value) => (kind === 'remove' ? null : value && row));
  board.update((rows) => withChange(rows, kind, row));
  if (kind === 'edit') list.update(row.id, row);
  if (kind === 'create') list.insert(row);
  if (kind === 'remove') list.remove(row.id);
  store.loadAgain();
  // A write's guess and its answer may rightly show over the push, until the reload after that write.
  if (!isBeingWritten(world, table, row.id)) store.pushes.set(row.id, kind === 'remove' ? Infinity : serialOf(row));
}

/** Once a push has been taken, no render shows that row as it was before. */
export function checkNotOlderThanPushes({ fault }, store, name, rows) {
  if (!store.isDisposed && rows.some((row) => serialOf(row) < store.pushes.get(row.id)))
    fault(3, `the pane "${name}" shows a row as it was before a push`);
}

/** The message only says that a row has changed, so the models load again. */
export function announceChange(world, store, id) {
  if (!changeOnServer(world, store, 'edit', id)) return;
  invalidate(store.session.api, 'cachedPage');
  for (const read of [store.list, store.detail, store.other, store.board]) invalidate(read);
  store.loadAgain();
}
