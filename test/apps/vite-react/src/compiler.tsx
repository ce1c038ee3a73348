import { observer } from 'mobx-react-lite';
import { createRoot } from 'react-dom/client';
import { isBusy } from 'underway';
import manual from './manual/react-6';
import { SearchVm } from './manual/README-1';

Object.assign(globalThis, { api: { search: () => fetch('/api/search').then((answer) => answer.json()) } });

function OptedOut({ vm }: { vm: SearchVm }) {
  'use no memo';
  return <button disabled={isBusy(vm)}>Save</button>;
}

const vm = new SearchVm();
createRoot(document.getElementById('root')!).render(
  <>
    <button onClick={() => vm.search('')}>Search</button>
    {Object.entries({ ...manual, OptedOut: observer(OptedOut) }).map(([name, Component]) => (
      <div key={name} id={name}>
        <Component vm={vm} />
      </div>
    ))}
  </>,
);
