/** What a list is loading. docs/internals.md has the table of these states and events. */
export type ListState =
  | 'resting'
  /** The first page of new criteria. */
  | 'switching'
  /** The loaded pages, because the app has asked. */
  | 'refreshing'
  /** The loaded pages, because the list was invalidated. */
  | 'reloading'
  /** The next page. */
  | 'extending';

export interface ListRecord {
  readonly state: ListState;
  /**
   * After an invalidation the rows are `'outdated'`, and `'renewing'` while a load that began since is to replace them. If that fails
   * they are `'unrenewed'`, and wait for the app: a component that remounts on an error would otherwise ask without end.
   */
  readonly rows: 'current' | 'outdated' | 'renewing' | 'unrenewed';
  /** Whether the next page is to follow the pages that are loading again. */
  readonly wantsMore?: boolean;
  /** The error that stays during a reload, or a list that is polled would show it and a spinner by turns. */
  readonly lastingError?: unknown;
}

export type ListEvent =
  | ({ type: 'start' } & Omit<ListRecord, 'rows'>)
  /** `land` says that the loaded pages have replaced the rows, and `end` that a load has succeeded or failed. */
  | { type: 'more' | 'land' | 'end' | 'cancel' | 'invalidate' | 'reset' };

/** Whether the load in flight is to replace the rows. */
export function isReplacing({ state }: Pick<ListRecord, 'state'>): boolean {
  return state !== 'resting' && state !== 'extending';
}

export function next(record: ListRecord, event: ListEvent): ListRecord {
  const owed = record.rows === 'current' ? 'current' : 'outdated';

  switch (event.type) {
    case 'start': {
      const { state, wantsMore, lastingError } = event;
      return { state, wantsMore, lastingError, rows: owed === 'outdated' && isReplacing(event) ? 'renewing' : owed };
    }
    case 'more':
      return record.state === 'refreshing' || record.state === 'reloading' ? { ...record, wantsMore: true } : record;
    case 'land':
      return {
        state: record.wantsMore ? 'extending' : 'resting',
        rows: record.rows === 'outdated' ? 'outdated' : 'current',
        lastingError: record.lastingError,
      };
    case 'end':
      return { state: 'resting', rows: record.rows === 'renewing' ? 'unrenewed' : record.rows };
    case 'cancel':
      return { state: 'resting', rows: owed };
    case 'invalidate':
      return { ...record, rows: 'outdated' };
    case 'reset':
      return { ...record, rows: 'current' };
  }
}
