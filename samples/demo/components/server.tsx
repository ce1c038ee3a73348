import { observer } from 'mobx-react-lite';
import { stateOf } from 'underway';
import type { ServerVm } from '../view-models/server';
import { Failure, Panel } from './panel';

export const Server = observer(function Server({ vm }: { vm: ServerVm }) {
  const { latency, failureRate } = vm.settings;
  const { isBusy, status, error } = stateOf(vm, 'send');
  return (
    <Panel title="Server" uses="@queueLatest" busy={isBusy}>
      <div className="sliders">
        <label htmlFor="latency">Latency</label>
        <input
          id="latency"
          type="range"
          max={2000}
          step={50}
          value={latency}
          onChange={(event) => vm.change({ latency: event.target.valueAsNumber })}
        />
        <span>{latency} ms</span>
        <label htmlFor="failures">Failure rate</label>
        <input
          id="failures"
          type="range"
          max={1}
          step={0.1}
          value={failureRate}
          onChange={(event) => vm.change({ failureRate: event.target.valueAsNumber })}
        />
        <span>{Math.round(failureRate * 100)}%</span>
      </div>
      {status === 'error' && <Failure error={error} retry={() => vm.send()} />}
    </Panel>
  );
});
