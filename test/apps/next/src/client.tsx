'use client';
import { useEffect, useState } from 'react';
import { own, trackAsync } from 'underway';
import { useIsBusy, useViewModel } from 'underway/react';
import './api';

export { Export } from './manual/react-1';
export { BookTitle } from './manual/react-5';

const app = {};

class PanelVm {
  constructor() {
    void own(app, this).load();
  }

  @trackAsync() async load() {
    await api.book(2);
  }
}

function Panel() {
  useViewModel(() => new PanelVm());
  return <p>Panel</p>;
}

/** Shows its children until they are removed, and a panel whose constructor makes it busy. */
export function Shell({ children }: { children: React.ReactNode }) {
  const [view, setView] = useState('children');
  const [isHydrated, setIsHydrated] = useState(false);
  useEffect(() => setIsHydrated(true), []);
  return (
    <main>
      {isHydrated && <button onClick={() => setView('panel')}>Remove</button>}
      {useIsBusy(app) && <p>Busy</p>}
      {view === 'children' ? children : <Panel />}
    </main>
  );
}
