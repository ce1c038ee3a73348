import { isBusy, subscribe } from 'underway';
import type { Api } from '../../api';
import { Recording } from '../timeline/recording';
import { CatalogueVm } from './catalogue';
import { EditorVm } from './editor';
import { Playground } from './playground';
import { SearchVm } from './search';
import { ServerVm } from './server';
import { UploadsVm } from './uploads';

export class AppVm {
  readonly recording = new Recording();
  readonly playground = new Playground();
  readonly search: SearchVm;
  readonly catalogue: CatalogueVm;
  readonly editor: EditorVm;
  readonly uploads: UploadsVm;
  readonly server: ServerVm;

  constructor(api: Api) {
    this.search = new SearchVm(api);
    this.catalogue = new CatalogueVm(api);
    this.editor = new EditorVm(api, (book) => this.catalogue.list.update(book.id, book));
    this.uploads = new UploadsVm(api);
    this.server = new ServerVm(api);
    subscribe((event) => this.parts.includes(event.target) && this.recording.add(event));
  }

  private get parts(): object[] {
    return [this.search, this.catalogue, this.catalogue.list, this.editor, ...this.uploads.items];
  }

  get isBusy() {
    return this.parts.some((part) => isBusy(part));
  }
}
