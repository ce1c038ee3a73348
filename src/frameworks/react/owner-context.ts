import { createContext } from 'react';

/** What a `ViewModelOwner` gives the components beneath it. Its code comes with it, so an app with no such owner bundles none. */
export interface Owner {
  readonly target: object;
  /** A component has mounted with this view-model. Returns the function to call when it has been unmounted. */
  take(vm: object): () => void;
}

export const OwnerContext = /* @__PURE__ */ createContext<Owner | undefined>(undefined);
