export { useCancelOnUnmount } from './use-cancel-on-unmount';
export { useInFlight, type InFlight } from './use-in-flight';
export { useIsBusy, useRunState } from './use-state';
export { useViewModel } from './use-view-model';
