import { currentScope } from '../../engine/run';
import type { Difference } from '../../optimistic/pending-writes';
import { actApart } from '../../reactive/act';
import { framework } from '../../reactive/framework';
import { misuse } from '../../support/errors';
import type { Key } from '../../support/keys';
import { aCount, check } from '../../support/options';
import { isObject, isSameList } from '../../support/values';
import type { Pager } from './pager';
import type { PagedResults, Rows } from './rows';

// A list's `insert`, `update` and `remove`, and the setter of its `results`. With these the app shows a change that the server
// has already made.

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
    } else if (pager.isPagedByNumber && pager.hasData()) {
      if (ids) rows.noteAssignment(entities, ids);
      // The app has taken rows out, so the server's later rows may have moved up. Fetching the previous page again would catch
      // them, but with no ids it would show rows twice. So reload before the next page.
      else if (entities.length < rows.size) pager.needsRefresh = true;
      if (!ids && entities.length < rows.size && pager.plan) pager.read.invalidate();
    }
    // The app may have made these rows from `results`, which includes the updates of unsettled `@optimistic` writes. A rollback
    // could not take those out again, so reload after the writes.
    pager.read.writes?.noteSet(pager.landed, entities);
    pager.read.writes?.reloadAfterwards();
    rows.assign({ entities, total, page }, ids);
    pager.dataLoaded = true;
  });
}

/**
 * Edits the loaded rows with `onRows`. If an optimistic update of the same row would cover that edit, `onTop` may make the edit
 * again on that update's result (see `noteEdit`). If the body of an `@optimistic` call is editing, `drafts` are the ids of the
 * rows that the call's own updates have added. An edit that `givesPlace` to its row also collides with a move of any other row.
 */
function edit<T, R>(
  pager: Pager<T>,
  id: Key,
  onRows: (rows: Rows<T>) => R,
  onTop: (entities: T[], drafts: Key[]) => T[],
  givesPlace = false,
): R {
  const { ids, read } = pager;
  const run = currentScope()?.run;
  const rowIn = (entities: unknown): T | undefined => (entities as T[]).find((entity) => Object.is(ids.of(entity), id));
  function addedBy([before, after]: Difference): Key[] {
    const old = new Set(ids.ofAll(before as T[]));
    return ids.ofAll(after as T[])!.filter((each) => !old.has(each));
  }

  function hasMovedRows([before, after]: Difference): boolean {
    const [old, now] = [new Set(ids.ofAll(before as T[])), new Set(ids.ofAll(after as T[]))];
    return !isSameList(
      [...old].filter((each) => now.has(each)),
      [...now].filter((each) => old.has(each)),
    );
  }

  return pager.change((rows) => {
    read.writes?.noteEdit(run, {
      // An id that the list does not have may be the server's id for an optimistically added draft, so it collides with any
      // update that has added a row.
      collidesWith: (difference, hasSucceeded) => {
        const [before, after] = difference.map(rowIn);
        // The page in flight may bring the row, and only then would it show that an earlier write has changed that row too.
        if (!after && hasSucceeded && read.loading) return true;
        return (
          before !== after ||
          ((givesPlace || !after) && addedBy(difference).length > 0) ||
          (givesPlace && hasMovedRows(difference))
        );
      },
      asUpdate(own) {
        const drafts = own.flatMap(addedBy);
        return (entities) => onTop(entities as T[], drafts);
      },
    });
    read.notePush(run);
    read.noteServerChange();
    return onRows(rows);
  });
}

export function insertRow<T>(pager: Pager<T>, entity: T, at: number | undefined): void {
  const { ids } = pager;
  const id = actApart(() => ids.of(entity));
  const isNew = pager.rows.find(id) === undefined;
  const givesPlace = isNew || at !== undefined;
  function onRows(rows: Rows<T>): void {
    if (givesPlace) pager.noteShift();
    rows.insert(entity, id, at, pager.isPagedByNumber);
    // If the load has brought the row, it stays where the server has it. But it goes before older inserts that the load lacks.
    const redo = (): void => rows.insert(entity, id, at ?? (isNew && rows.hasInserted ? 0 : undefined), pager.isPagedByNumber);
    pager.plan?.edits.push({ id, redo: () => rows.removed.has(id) || redo() });
  }

  /**
   * Puts the inserted row in the place of the optimistic draft, or else of the row that has its id. With neither, it goes at
   * `at`, or first.
   */
  function onTop(entities: T[], drafts: Key[]): T[] {
    const all = ids.ofAll(entities)!;
    const draft = drafts.includes(id) ? id : drafts.find((each) => all.includes(each));
    const place = all.indexOf(draft ?? id);
    if (place < 0) return [...entities.slice(0, at ?? 0), entity, ...entities.slice(at ?? 0)];
    return entities.flatMap((each, index) => (index === place ? [entity] : Object.is(all[index], id) ? [] : [each]));
  }

  edit(pager, id, onRows, onTop, givesPlace);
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
      pager.plan?.edits.push({ id, redo: () => onRows(rows) });
      return isShown;
    },
    onTop,
  );
}

export function removeRow<T>(pager: Pager<T>, id: Key): boolean {
  function onRows(rows: Rows<T>): boolean {
    if (!rows.removed.has(id)) pager.noteShift();
    return rows.remove(id);
  }

  return edit(pager, id, onRows, (entities) => entities.filter((row) => !Object.is(pager.ids.of(row), id)));
}
