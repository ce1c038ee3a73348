/** Next writes this variable into the code that it builds for a server. */
export function isOnNextServer(): boolean {
  return !!(globalThis.process && process.env.NEXT_RUNTIME);
}
