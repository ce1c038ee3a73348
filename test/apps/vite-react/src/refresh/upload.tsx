import { observer } from 'mobx-react-lite';
import { stateOf } from 'underway';
import { useCancelOnUnmount, useViewModel } from 'underway/react';
import { UploadVm } from './upload-vm';

export const Upload = observer(() => {
  const vm = useViewModel(() => new UploadVm());
  useCancelOnUnmount(vm);
  return (
    <>
      <h1>First title</h1>
      <p>{vm.name}</p>
      <p>{stateOf(vm, 'upload').status}</p>
      <button onClick={() => vm.upload()}>Upload</button>
    </>
  );
});
