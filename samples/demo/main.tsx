import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { flush } from 'underway';
import { App } from './components/app';
import { keepFocus } from './components/focus';
import { AppVm } from './view-models/app';

const vm = new AppVm('/api');
// A closing tab waits for nothing, so a note skips the rest of its debounce. A phone may close a hidden tab with no further event.
document.addEventListener('visibilitychange', () => void flush(vm));
addEventListener('beforeunload', (event) => {
  void flush(vm);
  if (vm.account.hasUnsaved) event.preventDefault();
});

const root = document.getElementById('root')!;
keepFocus(root);
createRoot(root).render(
  <StrictMode>
    <App vm={vm} />
  </StrictMode>,
);
