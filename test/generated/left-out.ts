// What the generated apps do not do, and why.

/** Combinations that the manual does not allow, each with what stops a user from writing it, or why nothing can. */
export const combinations = {
  'a plain body that must finish awaits another call with no guard': 'the lint rule guard-inner-calls',
  'a plain body stores the answer in a property that `apply` has set': 'the lint rule no-stale-write',
  'a plain loader assigns its rows after an await': 'the lint rule no-stale-write',
  'a write of one row is debounced, throttled or queued with no key': 'the lint rule key-the-write',
  'a model has no owner': 'the lint rule own-the-model',
  'a body awaits its own member': 'the lint rule no-self-wait',
  'a body catches a cancellation and goes on': 'the lint rule no-caught-cancellation',
  'a create has neither `confirm` nor a reload': "nothing can: only the app knows that the draft's id is not the real one",
  "a body puts a created row in the store's own array, beside the draft":
    'nothing can: only the app knows that the two rows are one',
  'a create is sent twice with no `@coalesce` on top': 'nothing can: two equal creates may be meant',
  'the last loaded row is moved further down, with no reload': 'nothing can: the loaded rows look as they did before',
  'a plain body goes on to its next write after its signal has aborted':
    'nothing can: a plain body cannot be stopped. If it must finish, drain warns',
  'a plain client awaits a logout that has no `timeout`': 'nothing can: after a plain await, that wait is not seen',
  'a request hangs with no `@timeout`': 'nothing can: it looks like a slow one',
  'the server applies two writes of one row in the order of their arrival':
    'nothing can: only the app knows whether they need `@limit(1)`',
  'data from elsewhere is primed for a row that is being written': 'nothing can: only the server knows which of the two is newer',
};

const NO_CALLS = 'makes and ends no call';

/** Exports, and methods of models, that no generated app uses. */
export const names = {
  RUN_TRACKERS: 'is a map of stateOf views',
  watchState: NO_CALLS,
  trackFields: NO_CALLS,
  CancelledError: 'the laws know it by isCancelled',
  NotFoundError: 'the server has an item for every key; to a caller it is a failure like any other',
  QueueFullError: 'no queue has a maxQueue; to a caller it is a failure like any other',
  getCurrentRunTracker: 'is currentRun with a check',
  createLoader: 'is @batch with no body',
  progressGroup: "counts the app's own tasks, and has no part in writes or reads",
  'react: useRunState': NO_CALLS,
  'react: useIsBusy': NO_CALLS,
  'react: useCancelOnUnmount': 'cancels as useViewModel does',
  'react: useInFlight': 'wraps a function in the policies that the apps use as decorators',
};
