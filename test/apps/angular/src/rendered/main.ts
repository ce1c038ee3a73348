import { bootstrapApplication } from '@angular/platform-browser';
import { App, providers } from './app';

void bootstrapApplication(App, { providers })
  .then((app) => app.whenStable())
  .then(() => (document.title = `Stable with ${document.querySelector('h1')?.textContent}`));
