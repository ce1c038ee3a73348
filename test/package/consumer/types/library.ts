// Compiled with `declaration`: whatever a library exports must have a type that can be named.
import * as underway from 'underway';
import { stubBody } from 'underway/testing';

export const again = underway.retry(3);
export const keyed = underway.coalesce({ key: (id: number) => id });
export const wrapped = underway.limit(function* (id: number) {
  return id;
}, 2);
export const save = underway.command(async () => 1);
export const approve = underway.command({ execute: async (id: number) => id, canExecute: (id) => id > 0 });
export const list = new underway.PagedList<number>();
export const { state, stateObservable } = list;
export const generic = <F extends (id: number) => Promise<unknown>>(fn: F) => underway.retry(fn, 3);
export const mine = underway.definePolicy({ name: 'mine', create: (_options: { times: number }) => (_call, next) => next() });
export const calls = underway.callsOf(wrapped);
export const stub = stubBody(wrapped);
export const [run] = stub.runs;
