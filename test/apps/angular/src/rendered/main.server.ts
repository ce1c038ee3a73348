import { bootstrapApplication, type BootstrapContext } from '@angular/platform-browser';
import { provideServerRendering, RenderMode, withRoutes } from '@angular/ssr';
import { App, providers } from './app';

const routes = withRoutes([
  { path: '', renderMode: RenderMode.Server },
  { path: 'prerendered', renderMode: RenderMode.Prerender },
]);

export default (context: BootstrapContext) =>
  bootstrapApplication(App, { providers: [providers, provideServerRendering(routes)] }, context);
