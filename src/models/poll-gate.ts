/** Each poll, with the function that says whether it goes on: it has not finished, and has not been stopped. */
export const polls = new WeakMap<object, () => boolean>();

/** Filled by `useViewModel`, so that a bundle without it pays nothing. */
export const pollGate: {
  /** Returns whether the poll must not call now. If so, it sets no timer, and waits for a `start`. */
  holds?: (poll: object, hasCalled: boolean) => boolean;
} = {};
