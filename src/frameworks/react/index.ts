import { useId, version } from 'react';
import { misuse } from '../../runtime/support/errors';

// The peer range takes any React, so that an older app can install the other entries. Experimental builds have the version 0.
if (!useId) misuse('underway/react', `it needs React 18 or later, not ${version}. The other entries work with any React`);

export { useCancelOnUnmount } from './use-cancel-on-unmount';
export { useInFlight, type InFlight } from './use-in-flight';
export { useIsBusy, useRunState } from './use-state';
export { useViewModel } from './use-view-model';
export { ViewModelOwner } from './view-model-owner';
