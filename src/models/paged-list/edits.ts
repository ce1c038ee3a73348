import { lent } from '../../reactive/framework';
import { misuse } from '../../support/errors';
import type { Key } from '../../support/keys';
import { aCount, check } from '../../support/options';
import { isObject } from '../../support/values';
import { isReplacing } from './list-record';
import type { Pager } from './pager';
import type { PagedResults } from './rows';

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
    pager.read.writes?.putsOff();
    rows.assign({ entities, total, page }, ids);
    pager.dataLoaded = true;
  });
}

export function insertRow<T>(pager: Pager<T>, entity: T, at: number | undefined): void {
  pager.change((rows) => {
    const id = pager.ids.of(entity);
    const place = at ?? (rows.find(id) === undefined ? 0 : undefined);
    // The pages of a refresh may be read on both sides of the insertion, and then miss a row between them.
    if (isReplacing(pager.record) && pager.criteria?.hasLanded && rows.page > 1) rows.shiftsInFlight++;
    rows.insert(entity, id, place);
    pager.keepEdit(() => rows.removed.has(id) || rows.insert(entity, id, place));
  });
}

function patched<T>(row: T & object, patch: Partial<T>): T {
  if (lent.isObservable?.(row)) return Object.assign(row, patch);
  return Object.setPrototypeOf({ ...row, ...patch }, Reflect.getPrototypeOf(row)) as T;
}

export function updateRow<T>(pager: Pager<T>, id: Key, patch: Partial<T>): boolean {
  return pager.change((rows) => {
    function edit(): boolean {
      const row = rows.find(id);
      if (!isObject(row)) return false;
      const changed = patched<T>(row, patch);
      rows.replace(id, changed, pager.ids.of(changed));
      return true;
    }
    const isShown = edit();
    pager.keepEdit(edit);
    return isShown;
  });
}

export function removeRow<T>(pager: Pager<T>, id: Key): boolean {
  return pager.change((rows) => rows.remove(id));
}
