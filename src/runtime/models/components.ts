/**
 * How a poll, or a resource with `every`, learns that the React component of its view-model is off screen. `useViewModel` sets these
 * functions, so an app without React pays nothing for them.
 */
export const components: {
  /** Called for each new poll before its first load. One made in the factory of `useViewModel` is off screen until the mount. */
  noteNewPoll?: (poll: object) => void;
  /** Whether the model's component is not mounted yet, has been unmounted, or is kept off screen by React, as by `<Activity>`. */
  isOffScreen?: (model: object) => boolean;
  /** Whether the model's component has been unmounted, and is not merely kept off screen. */
  isUnmounted?: (model: object) => boolean;
} = {};
