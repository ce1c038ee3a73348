import { startTimer } from '../../support/clock';
import { actApart } from '../../reactive/act';

/** A timer whose callback may change jobs. Returns the function that stops it. */
export function after(ms: number, callback: () => void): () => void {
  return startTimer(ms, () => actApart(callback));
}
