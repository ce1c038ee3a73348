/** Filled by `useViewModel`, so that a bundle without it pays nothing. */
export const pollGate: {
  /** Returns whether the model is off the screen, and so must not poll. `isNew` says that it has just been made. */
  holds?: (model: object, isNew?: boolean) => boolean;
  /** Returns whether its component has been unmounted, and not just hidden. */
  isGone?: (model: object) => boolean;
} = {};
