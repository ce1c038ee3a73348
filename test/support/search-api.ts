import { delay } from './helpers';

/** An API whose `search('old 30')` answers `['old 30']` after 30 ms, or fails then if the text has "fail" in it. */
export function makeApi() {
  const signals = [];
  async function search(text, signal?) {
    signals.push(signal);
    signal?.throwIfAborted();
    await Promise.race([
      delay(parseInt(text.split(' ')[1])),
      // As axios does, it answers an abort with an error of its own.
      new Promise((_, reject) => signal?.addEventListener('abort', () => reject(new Error('aborted')))),
    ]);
    if (text.includes('fail')) throw new Error(text);
    return [text];
  }
  return { search, signals };
}
