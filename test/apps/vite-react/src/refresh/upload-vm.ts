import { trackAsync } from 'underway';

export class UploadVm {
  name = 'First class';

  @trackAsync() async upload() {
    await fetch('/api/upload', { method: 'POST', body: 'text' });
  }
}
