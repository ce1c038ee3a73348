/** The id of the newest call. Ids rise in call order. */
export let lastCallId = 0;

export function nextCallId(): number {
  return ++lastCallId;
}
