import { handleErrors, own } from 'underway';
import { createApi } from '../../api';
import { AccountVm } from './account';
import { ServerVm } from './server';
import { toast } from './toasts';

export class AppVm {
  readonly server: ServerVm;
  readonly account: AccountVm;

  constructor(address: string) {
    handleErrors(this, toast);
    this.server = own(this, new ServerVm(createApi(address)));
    this.account = own(this, new AccountVm(address, this.server));
  }
}
