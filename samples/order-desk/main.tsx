import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './components';
import { AppVm } from './view-models';

const app = new AppVm('/order-api');

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <App app={app} />
  </StrictMode>,
);
