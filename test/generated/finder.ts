// A search whose policies are stacked: one that shares results, above one that skips calls.
import { cache, coalesce, currentRun, debounce, queueLatest, throttle } from 'underway';
import { stacked } from './stacked';

const sharing = { nothing: () => [], cache: () => [cache()], coalesce: () => [coalesce()] };
const skipping = { debounce: () => debounce(10), throttle: () => throttle(10), queueLatest: () => queueLatest() };

export function makeFinder(plan, client) {
  class Finder {
    @stacked([...sharing[plan.above](), skipping[plan.beneath]()])
    find(text) {
      return client.read('find', currentRun().signal, () => ({ text }));
    }
  }
  return new Finder();
}
