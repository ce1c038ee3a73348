import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Upload } from './upload';

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <Upload />
  </StrictMode>,
);
