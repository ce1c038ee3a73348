import { observer } from 'mobx-react-lite';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { command, currentRun, dropWhileBusy, isBusy, trackFields } from 'underway';
import { SearchVm } from './manual/README-1';

Object.assign(globalThis, {
  api: {
    search: (text: string) => fetch(`/api/search?text=${text}`, { signal: currentRun().signal }).then((answer) => answer.json()),
    save: () => fetch('/api/save', { method: 'POST', body: JSON.stringify({ id: 1, title: 'Vite' }) }),
  },
});

class Plain {
  runs = 0;
  @dropWhileBusy() send = command(async () => this.runs++);
  @dropWhileBusy() save = command(() => api.save());

  constructor() {
    trackFields(this);
  }
}

const plain = new Plain();
void Promise.allSettled([plain.send.execute(), plain.send.execute()]);
if (plain.runs !== 1) throw new Error('The field is not guarded');

const vm = new SearchVm();
const App = observer(() => (
  <>
    <input onChange={(event) => vm.search(event.target.value)} />
    <ul>
      {vm.books.map((book) => (
        <li key={book.id}>{book.title}</li>
      ))}
    </ul>
    <button disabled={!plain.save.canExecute} onClick={() => plain.save.execute()}>
      Save
    </button>
    {(vm.isBusy || isBusy(plain)) && <p role="status">Busy</p>}
  </>
));

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
