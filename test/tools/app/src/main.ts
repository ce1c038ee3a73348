import { scenario } from './scenario';

void scenario().then((result) => console.log(result));
