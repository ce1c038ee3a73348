export { peek, prime } from './runtime/api/cache-entries';
export { callsOf } from './runtime/api/calls-of';
export { cancel } from './runtime/api/cancel';
export { currentRun, getCurrentRunTracker, type RunTracker } from './runtime/api/current-run';
export { dispose, type DisposeOptions } from './runtime/api/dispose';
export { drain, type DrainOptions } from './runtime/api/drain';
export { flush } from './runtime/api/flush';
export { fresh } from './runtime/api/fresh';
export { handleErrors } from './runtime/api/handle-errors';
export { invalidate } from './runtime/api/invalidate';
export { isBusy } from './runtime/api/is-busy';
export { isCancelled } from './runtime/api/is-cancelled';
export { outcomeOf, type CallOutcome } from './runtime/api/outcome-of';
export { own } from './runtime/api/own';
export { reset } from './runtime/api/reset';
export { stateOf } from './runtime/api/state-of';
export { subscribe, type RunEvent } from './runtime/api/subscribe';
export { watchState } from './runtime/api/watch-state';
export { whenIdle } from './runtime/api/when-idle';
export { withSignal } from './runtime/api/with-signal';
export { trackFields } from './runtime/decorating/fields';
export { stoppable } from './runtime/decorating/stoppable';
export { trackAsync, trackAsyncNested, type TrackOptions } from './runtime/decorating/track-async';
export type { MemberDecorator, PolicyOptions, Wrapped } from './runtime/decorating/types';
export type { ErrorHandler } from './runtime/error-handlers/handlers';
export { command } from './runtime/models/command/command';
export type { BindableCommand, Command, CommandOptions } from './runtime/models/command/types';
export type { FetchPage, Page } from './runtime/models/paged-list/fetch-pages';
export type { InteropObservable } from './runtime/models/paged-list/observable';
export { PagedList, type PagedListOptions, type PagedListState } from './runtime/models/paged-list/paged-list';
export type { PagedResults } from './runtime/models/paged-list/rows';
export { poll, type PollOptions, type Polling } from './runtime/models/poll';
export { progressGroup, type ProgressGroup } from './runtime/models/progress-group';
export type { Change } from './runtime/optimistic/change';
export { batch, type BatchOptions } from './runtime/policies/batch';
export { cache, type CacheOptions } from './runtime/policies/cache';
export { coalesce, type CoalesceOptions } from './runtime/policies/coalesce';
export { createLoader, type CreateLoaderOptions } from './runtime/policies/create-loader';
export { debounce, type DebounceOptions } from './runtime/policies/debounce';
export {
  definePolicy,
  type CustomPolicy,
  type DefinePolicyOptions,
  type PolicyCall,
  type PolicyHandler,
} from './runtime/policies/define-policy';
export { dropWhileBusy, type DropWhileBusyOptions } from './runtime/policies/drop-while-busy';
export { jitter, type JitterOptions } from './runtime/policies/jitter';
export { latestOnly, type LatestOnlyOptions } from './runtime/policies/latest-only';
export { limit, type LimitOptions } from './runtime/policies/limit';
export { mustFinish, type MustFinishOptions } from './runtime/policies/must-finish';
export { optimistic, type OptimisticOptions } from './runtime/policies/optimistic';
export { queueLatest, type QueueLatestOptions } from './runtime/policies/queue-latest';
export { rateLimit, type RateLimitOptions } from './runtime/policies/rate-limit';
export { retry, type RetryOptions } from './runtime/policies/retry';
export { throttle, type ThrottleOptions } from './runtime/policies/throttle';
export { timeout, type TimeoutOptions } from './runtime/policies/timeout';
export type { CallView } from './runtime/selection/call-view';
export type { Progress } from './runtime/state/tally';
export { RUN_TRACKERS } from './runtime/state/run-trackers';
export type { KeyState, RunState, RunStatus } from './runtime/state/view';
export { CancelledError, NotFoundError, QueueFullError, TimeoutError, type CancelReason } from './runtime/support/errors';
