import { command, dropWhileBusy, trackAsyncNested } from 'underway/core';

export class Editor {
  @trackAsyncNested()
  @dropWhileBusy()
  save = command(() => fetch('/api/save', { method: 'POST', body: JSON.stringify({ id: 1, title: 'Vue' }) }));
}
