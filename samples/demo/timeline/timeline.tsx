import { observer } from 'mobx-react-lite';
import { outcomes, phases, type Recording } from './recording';

const marks = { done: '✓', cancelled: '×', failed: '!' };

export function Legend() {
  return (
    <ul className="legend" aria-label="Legend">
      {phases.map((phase) => (
        <li key={phase}>
          <span className={`span ${phase}`} /> {phase}
        </li>
      ))}
      {outcomes.map((outcome) => (
        <li key={outcome}>
          <span className={`mark ${outcome}`} aria-hidden="true">
            {marks[outcome]}
          </span>{' '}
          {outcome}
        </li>
      ))}
    </ul>
  );
}

export const Timeline = observer(function Timeline({ recording, numbered }: { recording: Recording; numbered?: boolean }) {
  const { bars, now } = recording;
  if (!bars.length) return <p className="timeline hint">No calls yet.</p>;
  const start = bars[0].spans[0].from;
  const percent = (ms: number) => `${(100 * ms) / Math.max(2400, now - start)}%`;

  return (
    <ol className={`timeline ${numbered ? 'numbered' : ''}`}>
      {bars.map(({ id, label, spans, end }, index) => (
        <li key={id}>
          <span className="label">{numbered ? index + 1 : label}</span>
          <span className="track" role="img" aria-label={[...spans.map(({ phase }) => phase), end?.outcome ?? 'open'].join(', ')}>
            {spans.map(({ phase, from }, place) => (
              <span
                key={place}
                className={`span ${phase}`}
                style={{ left: percent(from - start), width: percent((spans[place + 1]?.from ?? end?.at ?? now) - from) }}
              />
            ))}
            {end && (
              <span className={`mark ${end.outcome}`} style={{ left: percent(end.at - start) }}>
                {marks[end.outcome]}
              </span>
            )}
          </span>
        </li>
      ))}
    </ol>
  );
});
