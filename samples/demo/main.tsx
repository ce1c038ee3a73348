import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { flush } from 'underway';
import { App } from './components/app';
import { keepFocus } from './components/focus';
import { AppVm } from './view-models/app';

const vm = new AppVm('/api');
addEventListener('beforeunload', (event) => vm.account.unsaved.length > 0 && event.preventDefault());
addEventListener('pagehide', () => void flush(vm));

const root = document.getElementById('root')!;
keepFocus(root);
createRoot(root).render(
  <StrictMode>
    <App vm={vm} />
  </StrictMode>,
);
