import { observer } from 'mobx-react-lite';
import { isBusy } from 'underway';
import type { AccountVm } from '../view-models/account';
import type { ServerVm } from '../view-models/server';
import { Panel } from './panel';

export const Server = observer(function Server({ vm, account: { unsent } }: { vm: ServerVm; account: AccountVm }) {
  const { value, error, isLoading } = vm.status;
  const { latency = 0, failureRate = 0, served = 0 } = value ?? {};
  return (
    <Panel title="Server" uses="resource, @queueLatest, callsOf" busy={isLoading || isBusy(vm, 'configure')}>
      <div className="sliders">
        <label htmlFor="latency">Latency</label>
        <input
          id="latency"
          type="range"
          max={2000}
          step={50}
          disabled={!value}
          value={latency}
          onChange={(event) => vm.configure('latency', event.target.valueAsNumber)}
        />
        <span>{latency} ms</span>
        <label htmlFor="failures">Failure rate</label>
        <input
          id="failures"
          type="range"
          max={1}
          step={0.1}
          disabled={!value}
          value={failureRate}
          onChange={(event) => vm.configure('failureRate', event.target.valueAsNumber)}
        />
        <span>{Math.round(failureRate * 100)}%</span>
      </div>
      <div className="row">
        <label className="row grow">
          <input type="checkbox" role="switch" checked={!vm.isOnline} onChange={(event) => vm.setOnline(!event.target.checked)} />
          Offline
        </label>
        <span className="hint">{error ? 'Not reachable' : `${served} requests served`}</span>
      </div>
      <p className={`hint unsent ${vm.isOnline ? '' : 'notice'}`} role="status">
        {unsent.length ? `Unsent: ${unsent.join(', ')}.` : 'Nothing is unsent.'}
      </p>
    </Panel>
  );
});
