import { observer } from 'mobx-react-lite';
import { isBusy } from 'underway';
import { useViewModel } from 'underway/react';
import { Playground } from '../view-models/playground';
import { Panel } from './panel';
import { Timeline } from './timeline';

/** For a timeline that shows only its legend. */
const noCalls = {};

export const PlaygroundPanel = observer(function PlaygroundPanel() {
  const vm = useViewModel(() => new Playground());
  return (
    <Panel title="Playground" uses="the same clicks, through each policy" busy={isBusy(vm)}>
      <div className="row wrap">
        <button className="primary" onClick={() => vm.burst(5)}>
          Send five clicks
        </button>
        <button onClick={() => vm.click()}>Send one</button>
      </div>
      <div className="legend">
        <Timeline target={noCalls} />
      </div>
      <div className="lanes">
        {vm.round.lanes.map(({ code, meaning, click }) => (
          <article key={code} aria-label={code}>
            <h4>{code}</h4>
            <p className="hint">{meaning}</p>
            {vm.hasClicks && <Timeline target={click} />}
          </article>
        ))}
      </div>
    </Panel>
  );
});
