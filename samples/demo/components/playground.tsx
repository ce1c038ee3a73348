import { observer } from 'mobx-react-lite';
import { isBusy } from 'underway';
import type { Playground } from '../view-models/playground';
import { Panel } from './panel';
import { Timeline } from './timeline';

export const PlaygroundPanel = observer(function PlaygroundPanel({ vm }: { vm: Playground }) {
  return (
    <Panel title="Playground" uses="the same clicks, through each policy" busy={isBusy(vm)}>
      <div className="row wrap">
        <button className="primary" onClick={() => vm.burst()}>
          Send five clicks
        </button>
        <button onClick={() => vm.click()}>Send one</button>
      </div>
      <div className="lanes">
        {vm.lanes.map(({ code, meaning, click }) => (
          <article key={code} aria-label={code}>
            <h4>{code}</h4>
            <p className="hint">{meaning}</p>
            <Timeline key={vm.bursts} target={click} />
          </article>
        ))}
      </div>
    </Panel>
  );
});
