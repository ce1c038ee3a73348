import { currentScope } from '../../engine/run';
import type { Difference } from '../../optimistic/pending-writes';
import { actApart } from '../../reactive/act';
import { framework } from '../../reactive/framework';
import { misuse } from '../../support/errors';
import type { Key } from '../../support/keys';
import { aCount, check } from '../../support/options';
import { isObject } from '../../support/values';
import type { Pager } from './pager';
import type { PagedResults, Rows } from './rows';

// A list's local edits, which show what the server has done already.

export function assignResults<T>(pager: Pager<T>, results: PagedResults<T>): void {
  pager.change((rows) => {
    if (!Array.isArray(results?.entities)) misuse('PagedList', 'results needs an `entities` array');
    const { entities, total = entities.length, page = rows.page } = results;
    check('PagedList', 'total', total, aCount(0));
    check('PagedList', 'page', page, aCount(0));
    const ids = pager.ids.ofAll(entities);
    const { criteria } = pager;
    if (criteria && criteria.cursor === undefined && page !== rows.page) {
      rows.offset = page * criteria.perPage;
      criteria.hasMore = !criteria.hasLanded || rows.offset < total;
    }
    // They may have been made from rows that have the updates of unsettled writes, so only a load can tell what is right.
    pager.read.writes?.noteSet(pager.landed, entities);
    pager.read.writes?.reloadAfterwards();
    rows.assign({ entities, total, page }, ids);
    pager.dataLoaded = true;
  });
}

/**
 * Makes an edit of the loaded rows, and has it made on top of the updates of writes too, where those would hide it.
 * `onTop` gets the rows that the write whose body this is has added.
 */
function edit<T, R>(pager: Pager<T>, id: Key, onRows: (rows: Rows<T>) => R, onTop: (entities: T[], drafts: Key[]) => T[]): R {
  const { ids, read } = pager;
  const run = currentScope()?.run;
  const rowIn = (entities: unknown): T | undefined => (entities as T[]).find((entity) => Object.is(ids.of(entity), id));
  function addedBy([before, after]: Difference): Key[] {
    const old = new Set(ids.ofAll(before as T[]));
    return ids.ofAll(after as T[])!.filter((each) => !old.has(each));
  }

  return pager.change((rows) => {
    read.writes?.noteEdit(run, {
      // A row that is new to the list may be what the server has made of a draft.
      collidesWith: (difference) => {
        const [before, after] = difference.map(rowIn);
        return before !== after || (!after && addedBy(difference).length > 0);
      },
      asUpdate(own) {
        const drafts = own.flatMap(addedBy);
        return (entities) => onTop(entities as T[], drafts);
      },
    });
    return onRows(rows);
  });
}

export function insertRow<T>(pager: Pager<T>, entity: T, at: number | undefined): void {
  const { ids } = pager;
  const id = actApart(() => ids.of(entity));
  function onRows(rows: Rows<T>): void {
    const place = at ?? (rows.find(id) === undefined ? 0 : undefined);
    // The pages of a refresh may be read on both sides of the insertion, and then miss a row between them.
    if (pager.plan?.replacesRows && pager.criteria?.hasLanded && rows.page > 1) rows.shiftsInFlight++;
    rows.insert(entity, id, place);
    if (pager.plan?.replacesRows) pager.plan.edits.push(() => rows.removed.has(id) || rows.insert(entity, id, place));
  }

  /** The row takes the place of the write's draft, or else of the row with its id. */
  function onTop(entities: T[], drafts: Key[]): T[] {
    const all = ids.ofAll(entities)!;
    const draft = drafts.includes(id) ? id : drafts.find((each) => all.includes(each));
    const place = all.indexOf(draft ?? id);
    if (place < 0) return [...entities.slice(0, at ?? 0), entity, ...entities.slice(at ?? 0)];
    return entities.flatMap((each, index) => (index === place ? [entity] : Object.is(all[index], id) ? [] : [each]));
  }

  edit(pager, id, onRows, onTop);
}

function patchedCopy<T>(row: T, patch: Partial<T>): T {
  return Object.setPrototypeOf({ ...row, ...patch }, Reflect.getPrototypeOf(row as object)) as T;
}

export function updateRow<T>(pager: Pager<T>, id: Key, patch: Partial<T>): boolean {
  const { ids } = pager;
  function onRows(rows: Rows<T>): boolean {
    const row = rows.find(id);
    if (!isObject(row)) return false;
    const patched = framework.isObservable?.(row) ? Object.assign(row, patch) : patchedCopy<T>(row, patch);
    rows.replace(id, patched, ids.of(patched));
    return true;
  }

  function onTop(entities: T[]): T[] {
    // An observable row has been patched in place, and stays the same object.
    const isPatched = (row: T): boolean => row === pager.rows.find(id) && !!framework.isObservable?.(row);
    return entities.map((row) => (Object.is(ids.of(row), id) && !isPatched(row) ? patchedCopy(row, patch) : row));
  }

  return edit(
    pager,
    id,
    (rows) => {
      const isShown = onRows(rows);
      if (pager.plan?.replacesRows) pager.plan.edits.push(() => onRows(rows));
      return isShown;
    },
    onTop,
  );
}

export function removeRow<T>(pager: Pager<T>, id: Key): boolean {
  return edit(
    pager,
    id,
    (rows) => rows.remove(id),
    (entities) => entities.filter((row) => !Object.is(pager.ids.of(row), id)),
  );
}
