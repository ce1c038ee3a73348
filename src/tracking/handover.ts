import { noop } from '../support/values';
import { act } from './act';
import { amend, descend, type Parent } from './job';
import type { Route } from './route';
import type { Run } from './run';

/**
 * The run that a lower route is to carry on. If the decorator in between has awaited something, nothing on the stack
 * says which: it is then the oldest one with these arguments, or else the oldest that has not been carried on yet.
 */
function runAbove({ tracker, above }: Route, args: unknown[], current: Run | undefined): Run | undefined {
  const isAbove = ({ request: { route } }: Run): boolean => route.tracker === tracker && route.body === above;
  if (current && isAbove(current)) return current;
  let oldest: Run | undefined;
  for (const run of tracker.handedOver) {
    if (!isAbove(run) || run.isCarriedOn) continue;
    if (args.every((arg, index) => Object.is(arg, run.request.args[index]))) return run;
    oldest ??= run;
  }
  return oldest;
}

/**
 * Carries a call on beneath another library's decorator, so that it counts once and is cancelled as one.
 * Returns undefined if there is no call to carry on.
 */
export function continueCall(route: Route, args: unknown[], current: Run | undefined): Promise<unknown> | undefined {
  const run = runAbove(route, args, current);
  if (!run) return undefined;
  let receive: Parent['receive'] = noop;
  const promise = new Promise((resolve, reject) => (receive = (ok, outcome) => (ok ? resolve : reject)(outcome)));
  act(() => {
    const parent: Parent = {
      child: undefined,
      open: 0,
      receive(ok, outcome) {
        run.isCarriedOn = false;
        receive(ok, outcome);
      },
      hear: (source, runner) => run.parent.hear(source, runner),
      release() {
        if (!--parent.open) run.parent.release();
      },
    };
    run.onAbort((reason) => {
      promise.catch(noop);
      parent.child?.settle(false, reason);
      parent.receive(false, reason);
    });
    if (run.isAborted) return;
    run.isCarriedOn = true;
    run.parent.open++;
    descend(amend(run.request, { route, body: route.body, args }), 0, parent);
  });
  return promise;
}
