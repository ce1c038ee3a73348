import { phases, type RecordedCall } from './recording';

/** Nearly every call has waited and run, so those two words find only the calls that are doing so now. */
function phasesOf({ spans, end }: RecordedCall): string[] {
  const isCurrent = (index: number): boolean => !end && index === spans.length - 1;
  return spans.map(({ phase }) => phase).filter((phase, index) => phase === 'joined' || phase === 'retried' || isCurrent(index));
}

/** Whether the filter's text, in lower case, finds a call. */
export function matches(call: RecordedCall, text: string): boolean {
  const { member, args, end } = call;
  // Or 'running' would find a call that was 'dropped without running'.
  const detail = phases.some((phase) => phase === text) ? '' : end?.detail;
  return [`${member}(${args})`, ...phasesOf(call), end?.outcome, detail].join(' ').toLowerCase().includes(text);
}
