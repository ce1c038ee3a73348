export { mountDevtools, type DevtoolsOptions } from './mount';
