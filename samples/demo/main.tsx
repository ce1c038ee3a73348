import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { flush } from 'underway';
import { App } from './components/app';
import { AppVm } from './view-models/app';

const vm = new AppVm('/api');
addEventListener('pagehide', () => void flush(vm));

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <App vm={vm} />
  </StrictMode>,
);
