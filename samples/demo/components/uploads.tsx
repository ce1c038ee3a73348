import { observer } from 'mobx-react-lite';
import { cancel, isBusy, stateOf } from 'underway';
import type { Upload, UploadsVm } from '../view-models/uploads';
import { Panel } from './panel';

const words = { idle: 'Cancelled', pending: 'Sending', success: 'Done', error: 'Failed' };

const Row = observer(function Row({ item }: { item: Upload }) {
  const { status, queued, progress, isBusy } = stateOf(item, 'upload');
  const [action, act] = isBusy ? ['Cancel', () => cancel(item)] : ['Restart', () => item.upload()];
  return (
    <li className={`row upload ${status}`} aria-busy={isBusy}>
      <span>{item.name}</span>
      <progress aria-label={item.name} value={progress?.done ?? 0} max={progress?.total ?? 1} />
      <span className="hint">{queued ? 'Waiting' : words[status]}</span>
      <button className="quiet" aria-label={`${action} ${item.name}`} onClick={act}>
        {action}
      </button>
    </li>
  );
});

export const Uploads = observer(function Uploads({ vm }: { vm: UploadsVm }) {
  return (
    <Panel title="Uploads" uses="@limit(2), progress, cancel" busy={isBusy(vm)}>
      <button onClick={() => vm.add(4)}>Upload four sample covers</button>
      <ul className="rows">
        {vm.items.map((item) => (
          <Row key={item.name} item={item} />
        ))}
      </ul>
    </Panel>
  );
});
