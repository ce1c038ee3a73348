import { observer } from 'mobx-react-lite';
import { useRef, type ChangeEvent } from 'react';
import { isBusy, type BindableCommand } from 'underway';
import { useViewModel } from 'underway/react';
import type { Api } from '../../api';
import type { Connection } from '../view-models/server';
import { UploadsVm } from '../view-models/uploads';
import { once, Panel } from './panel';

function statusOf({ isExecuting, progress, error }: BindableCommand, isOnline: boolean) {
  if (isExecuting) return progress && isOnline ? 'Sending' : 'Waiting';
  if (error !== undefined) return 'Failed';
  return progress && progress.done === progress.total ? 'Done' : 'Cancelled';
}

const Row = observer(function Row({ vm, file, isOnline }: { vm: UploadsVm; file: File; isOnline: boolean }) {
  const upload = vm.upload.with(file);
  const status = statusOf(upload, isOnline);
  const [action, act] = upload.isExecuting ? ['Cancel', upload.cancel] : ['Restart', upload.execute];
  return (
    <li className={`row upload ${status.toLowerCase()}`} aria-busy={upload.isExecuting}>
      <span title={file.name}>{file.name}</span>
      <progress aria-label={file.name} value={upload.progress?.done ?? 0} max={upload.progress?.total} />
      <span className="hint">{status}</span>
      <button className="quiet" aria-label={`${action} ${file.name}`} onClick={once(act)}>
        {action}
      </button>
    </li>
  );
});

export const Uploads = observer(function Uploads({ api, connection }: { api: Api; connection: Connection }) {
  const vm = useViewModel(() => new UploadsVm(api, connection));
  const picker = useRef<HTMLInputElement>(null);

  function addSamples() {
    for (let count = 0; count < 4; count++) vm.add(new File([new Uint8Array(50_000)], `cover-${vm.files.length + 1}.png`));
  }

  function addChosen({ target }: ChangeEvent<HTMLInputElement>) {
    for (const file of target.files ?? []) vm.add(file);
    target.value = ''; // so that the same file can be chosen again
  }

  return (
    <Panel title="Uploads" uses="command, @limit(2), ViewModelOwner" busy={isBusy(vm)}>
      <div className="row wrap">
        <button onClick={() => picker.current?.click()}>Choose files…</button>
        <button onClick={addSamples}>Upload four samples</button>
        <input ref={picker} type="file" multiple hidden onChange={addChosen} />
      </div>
      <ul className="rows">
        {vm.files.map((file, index) => (
          <Row key={index} vm={vm} isOnline={connection.isOnline} file={file} />
        ))}
      </ul>
    </Panel>
  );
});
