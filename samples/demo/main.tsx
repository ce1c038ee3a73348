import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { flush } from 'underway';
import { createApi } from '../api';
import { App } from './components/app';
import { AppVm } from './view-models/app';

const vm = new AppVm(createApi('/api'));
addEventListener('pagehide', () => void flush(vm));

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <App vm={vm} />
  </StrictMode>,
);
