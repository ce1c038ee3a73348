import { observer } from 'mobx-react-lite';
import { isBusy } from 'underway';
import { Legend, Timeline } from '../timeline/timeline';
import type { Playground } from '../view-models/playground';
import { Panel } from './panel';

export const PlaygroundPanel = observer(function PlaygroundPanel({ vm }: { vm: Playground }) {
  return (
    <Panel
      title="Playground"
      uses="the same clicks, through each policy"
      busy={isBusy(vm) || vm.lanes.some((lane) => isBusy(lane.click))}
    >
      <div className="row wrap">
        <button className="primary" onClick={() => vm.burst()}>
          Send five clicks
        </button>
        <button onClick={() => vm.click()}>Send one</button>
        <span className="grow" />
        <Legend />
      </div>
      <div className="lanes">
        {vm.lanes.map(({ code, meaning, recording }) => (
          <article key={code} aria-label={code}>
            <h4>{code}</h4>
            <p className="hint">{meaning}</p>
            <Timeline recording={recording} numbered />
          </article>
        ))}
      </div>
    </Panel>
  );
});
