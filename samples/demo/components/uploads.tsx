import { observer } from 'mobx-react-lite';
import { useRef, type ChangeEvent } from 'react';
import { isBusy } from 'underway';
import type { UploadsVm } from '../view-models/uploads';
import { once, Panel } from './panel';

const words = { queued: 'Waiting', running: 'Sending', success: 'Done', error: 'Failed', cancelled: 'Cancelled' };

interface Props {
  vm: UploadsVm;
  isOnline: boolean;
}

const Row = observer(function Row({ vm, isOnline, file }: Props & { file: File }) {
  const call = vm.calls.get(file);
  const status = (call && !isOnline ? 'queued' : call?.status) ?? vm.files.get(file) ?? 'running';
  const [action, act] = call ? ['Cancel', () => call.cancel()] : ['Restart', () => vm.add(file)];
  const done = status === 'success' ? 1 : (call?.progress?.done ?? 0) / (file.size || 1);
  return (
    <li className={`row upload ${status}`} aria-busy={!!call}>
      <span title={file.name}>{file.name}</span>
      <progress aria-label={file.name} value={done} />
      <span className="hint">{words[status]}</span>
      <button className="quiet" aria-label={`${action} ${file.name}`} onClick={once(act)}>
        {action}
      </button>
    </li>
  );
});

export const Uploads = observer(function Uploads({ vm, isOnline }: Props) {
  const picker = useRef<HTMLInputElement>(null);

  function addSamples() {
    for (let count = 0; count < 4; count++) void vm.add(new File([new Uint8Array(50_000)], `cover-${vm.files.size + 1}.png`));
  }

  function addChosen({ target }: ChangeEvent<HTMLInputElement>) {
    for (const file of target.files ?? []) void vm.add(file);
    target.value = ''; // so that the same file can be chosen again
  }

  return (
    <Panel title="Uploads" uses="@limit(2), callsOf" busy={isBusy(vm)}>
      <div className="row wrap">
        <button onClick={() => picker.current?.click()}>Choose files…</button>
        <button onClick={addSamples}>Upload four samples</button>
        <input ref={picker} type="file" multiple hidden onChange={addChosen} />
      </div>
      <ul className="rows">
        {[...vm.files.keys()].map((file, index) => (
          <Row key={index} vm={vm} isOnline={isOnline} file={file} />
        ))}
      </ul>
    </Panel>
  );
});
