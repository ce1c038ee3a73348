import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { useIsBusy, ViewModelOwner } from 'underway/react';
import { Upload } from './upload';

const session = {};
const BusyBar = () => <p>{useIsBusy(session) ? 'The app is busy' : 'The app is at rest'}</p>;

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <BusyBar />
    <ViewModelOwner value={session}>
      <Upload />
    </ViewModelOwner>
  </StrictMode>,
);
