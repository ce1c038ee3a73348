import { policyDecorator } from '../decorating/policy-decorator';
import type {
  AnyArguments,
  AnyInstance,
  InstanceOf,
  MemberDecorator,
  PolicyOptions,
  Wrappable,
  Wrapped,
} from '../decorating/types';
import { Branch } from '../engine/branch';
import { amend, descend, type Job } from '../engine/job';
import { NOT_REUSABLE } from '../engine/moments';
import { actApart } from '../reactive/act';
import { cancellation } from '../support/causes';
import { atOnce } from '../support/errors';
import { aDelay, aFunction, aName, anArray, check, checkOptions, either } from '../support/options';
import { abortWith } from '../support/signals';
import { noop } from '../support/values';
import { keptLanePerKey } from './parts/kept-lanes';

/** A call as a policy of your own sees it. */
export interface PolicyCall {
  /** The instance, the class of a static member, or the wrapped function. */
  readonly target: object;
  /** The name of the member. */
  readonly name: string | symbol;
  /** The arguments, as they reach this policy. */
  readonly args: readonly unknown[];
  /** Aborted when the call is cancelled, or times out above this policy. */
  readonly signal: AbortSignal;
}

/**
 * Handles one call of a policy of your own, and returns its result. `next` runs what is beneath the policy, any number of times,
 * and is cancelled with the call.
 */
export type PolicyHandler = (call: PolicyCall, next: (args?: readonly unknown[]) => Promise<unknown>) => unknown;

type Given<Options> = object extends Options ? [options?: Options] : [options: Options];

/** What `definePolicy` makes: a decorator and function wrapper. */
export interface CustomPolicy<Options> extends MemberDecorator {
  // Matches nothing; see `PlainPolicy`.
  (mistake: never): MemberDecorator;
  <F extends Wrappable>(fn: F, ...options: Given<Options & PolicyOptions<InstanceOf<F>, Parameters<F>>>): Wrapped<F>;
  <T = AnyInstance, A extends unknown[] = AnyArguments>(options?: Options & PolicyOptions<T, A>): NoInfer<MemberDecorator<T, A>>;
}

/** What `definePolicy` takes. `Options` are those that the new decorator takes. */
export interface DefinePolicyOptions<Options = object> {
  /** The decorator's name, for error messages. */
  name: string;
  /** Returns the handler. It is called for each instance, scope or key, so it is the place for the policy's state. */
  create(options: Options): PolicyHandler;
  /** For how many ms a key's handler is kept after its last call. Default 0. */
  keepFor?: number | ((options: Options) => number);
}

/** A rejection that nobody has to catch. */
function refusal(reason: unknown): Promise<never> {
  const promise = Promise.reject(reason);
  promise.catch(noop);
  return promise;
}

function handle(job: Job, handler: PolicyHandler, policyName: string): void {
  const { call, route, args } = job.request;
  const { owner, member } = call.registration.ledgerAt(route.policyAt(job.depth).level);
  const branches = new Set<Branch>();
  let controller: AbortController | undefined;
  /** Once the job is settled: what the work beneath is aborted with, and whether that came from above. */
  let ending: { reason: unknown; isFromAbove: boolean } | undefined;
  let hasResult = false;
  let isAnswering = false;

  function next(given: readonly unknown[] = args): Promise<unknown> {
    check(`@${policyName} on ${call.label}`, 'the arguments of next', given, anArray);
    return actApart(() => {
      if (ending) return refusal(ending.reason);
      const branch: Branch = new Branch(job, (ok) => (branches.delete(branch), (hasResult ||= ok)));
      branches.add(branch);
      job.hold(false);
      job.child = branch;
      descend(given === args ? job.request : amend(job.request, { args: [...given] }), job.depth + 1, branch);
      return branch.promise;
    });
  }

  job.onSettle = (_job, outcome) => {
    ending = {
      reason: isAnswering ? cancellation(call.label, { text: `@${policyName} has answered without it` }) : outcome,
      isFromAbove: !isAnswering,
    };
    for (const branch of branches) branch.abort(ending.reason);
    if (controller && ending.isFromAbove) abortWith(controller, outcome);
  };

  const view: PolicyCall = {
    target: owner.target,
    name: member.name,
    args,
    get signal() {
      controller ??= new AbortController();
      if (ending?.isFromAbove) abortWith(controller, ending.reason);
      return controller.signal;
    },
  };

  function answer(ok: boolean, outcome: unknown): void {
    // A result that did not come from the call's own work, such as a fallback, is none for a cache above to keep.
    if (!hasResult) job.noteAge(NOT_REUSABLE);
    isAnswering = true;
    job.settle(ok, outcome);
  }

  job.hold();
  new Promise((resolve) => resolve(handler(view, next))).then(
    (value) => actApart(answer, true, value),
    (error) => actApart(answer, false, error),
  );
}

/**
 * Makes a decorator and function wrapper of your own. It takes `key` and `scope`, and works on every kind of member.
 *
 * Watch out: `next()` also rejects when the call is cancelled. Ask `isCancelled` before you count that as a failure.
 *
 * @example
 * const orElse = definePolicy<{ value: unknown }>({
 *   name: 'orElse',
 *   create: ({ value }) => (_call, next) => next().catch((error) => (isCancelled(error) ? Promise.reject(error) : value)),
 * });
 * const search = orElse((text: string) => api.search(text), { value: [] });
 */
export function definePolicy<Options extends object = object>(definition: DefinePolicyOptions<Options>): CustomPolicy<Options> {
  checkOptions('definePolicy', definition, { name: aName, create: aFunction, keepFor: either(aDelay, aFunction) }, [
    'name',
    'create',
  ]);
  const { name, keepFor = 0 } = definition;
  const keepForOf = (options: Options): number => (typeof keepFor === 'number' ? keepFor : keepFor(options));
  return policyDecorator<Options, CustomPolicy<Options>>({
    name,
    rules: {},
    isOpen: true,
    traits: () => ({ mayMapResults: true }),
    checkTogether: (options, where) => check(where, 'the result of keepFor', keepForOf(options), aDelay),
    openPerKey: (open, options) => keptLanePerKey(open, keepForOf(options)),
    open(options) {
      const handler = atOnce(`@${name}`, 'create', definition.create(options));
      check(`@${name}`, 'the result of create', handler, aFunction);
      return { enter: (job) => handle(job, handler, name) };
    },
  });
}
