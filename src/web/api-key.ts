import { byId, inputById } from './dom.js';

/** The key, if the service wants one. It lives as long as the page and is stored nowhere. */
export class ApiKey {
  value = '';
  private asking?: Promise<boolean>;

  /** Resolves to whether a key was entered. Requests that are refused together share one question. */
  ask(): Promise<boolean> {
    return (this.asking ??= new Promise((resolve) => {
      const dialog = byId<HTMLDialogElement>('key-dialog');
      byId('key-hint').textContent = this.value
        ? 'The service refused that key. Check it and try again.'
        : 'Whoever runs the service can give you one. It is kept only while this page is open.';
      dialog.returnValue = '';
      dialog.onclose = () => {
        this.asking = undefined;
        if (dialog.returnValue) this.value = inputById('key').value.trim();
        resolve(dialog.returnValue !== '');
      };
      dialog.showModal();
      inputById('key').select();
    }));
  }
}
