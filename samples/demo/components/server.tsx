import { observer } from 'mobx-react-lite';
import { stateOf, type Polling } from 'underway';
import type { ServerVm } from '../view-models/server';
import { Failure, Panel } from './panel';

export const Server = observer(function Server({ vm, polled }: { vm: ServerVm; polled: Polling<{ served: number }> }) {
  const { latency, failureRate } = vm.settings;
  const { isBusy, status, error } = stateOf(vm, 'send');
  return (
    <Panel title="Server" uses="@queueLatest, poll" busy={isBusy}>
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
      <p className="hint">{polled.error ? 'Not reachable' : `${polled.value?.served ?? 0} requests served`}</p>
      {status === 'error' && <Failure error={error} retry={() => vm.send()} />}
    </Panel>
  );
});
