/** How a poll learns that its React page is off the screen. `useViewModel` sets these, so that an app without React pays nothing. */
export const pollGate: {
  /** Whether the model's page is hidden, unmounted or not yet mounted. `isNew` says that the model has just been made. */
  holds?: (model: object, isNew?: boolean) => boolean;
  /** Whether the model's page has been unmounted, and not just hidden. */
  isGone?: (model: object) => boolean;
} = {};
