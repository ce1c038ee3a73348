/** A chain of async functions takes one to three microtasks for each link. */
const TURNS = 24;

/** Calls back when the promise chains that are unwinding now have had time to, and before any timer or event. */
export function afterPromiseChains(callback: () => void, turns = TURNS): void {
  void Promise.resolve().then(turns ? () => afterPromiseChains(callback, turns - 1) : callback);
}
