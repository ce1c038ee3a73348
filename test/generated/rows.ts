/** A copy of the rows, with this one created, edited or removed. It can be applied to rows that have the change already. */
export function withChange(rows, kind, row) {
  const others = rows.filter(({ id }) => id !== row.id);
  if (kind === 'create') return [row, ...others];
  return kind === 'remove' ? others : rows.map((each) => (each.id === row.id ? row : each));
}

export const withRowLast = (rows, id) => [...rows.filter((row) => row.id !== id), ...rows.filter((row) => row.id === id)];
