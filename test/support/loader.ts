// A loader that logs its requests, and an observable input for it. `useLoader` renews the exported values before each test.
import { observable, runInAction } from 'mobx';
import { resource } from 'underway';
import { delay, now } from './helpers';

export const error = new Error('down');
/** The input of the resources that `make` gives. It starts as 'a'. */
export let id;
/** Each request, as `input@time`. */
export let loads;
let isDown;

export function useLoader() {
  beforeEach(() => ([id, loads, isDown] = [observable.box('a'), [], false]));
}

/** Answers after 10 ms with the input and the number of the request, such as 'a1', or fails with `error` while the server is down. */
export async function load(input) {
  const count = loads.push(`${input}@${now()}`);
  await delay(10);
  if (isDown) throw error;
  return `${input}${count}`;
}

export const make = (loader = load, options?) => resource(() => id.get(), loader, options);
export const choose = (next) => runInAction(() => id.set(next));
export const setDown = (value) => void (isDown = value);
