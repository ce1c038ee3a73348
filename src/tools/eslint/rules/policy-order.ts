import { defineRule } from '../rule';

const REPLACING = /^(latestOnly|queueLatest|debounce|throttle)$/;
/** Above `@retry`, these keep a newer call from running while an older one is still being retried. */
const SEPARATING = /^(latestOnly|queueLatest|dropWhileBusy)$/;

export const policyOrder = defineRule({
  description: 'Disallow @retry above a policy that replaces older calls',
  messages: {
    retryAbove:
      'Above {{name}}, retry can repeat an older call after the newer one, so the user ends up with the older value. Put retry beneath {{cure}}.',
  },
  check(_node, { uses }) {
    const index = uses.findIndex(({ name }) => name === 'retry');
    if (index < 0 || uses.slice(0, index).some(({ name }) => SEPARATING.test(name))) return undefined;
    const { node } = uses[index];
    // The order inside one decorator of the app's own cannot be seen from here.
    const beneath = uses.slice(index).find((use) => REPLACING.test(use.name) && use.node !== node);
    if (!beneath) return undefined;
    const { name } = beneath;
    const cure = SEPARATING.test(name) ? name : `${name}, with latestOnly or queueLatest between the two`;
    return { node, messageId: 'retryAbove', data: { name, cure } };
  },
});
