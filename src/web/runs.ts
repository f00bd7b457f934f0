// What the browser remembers of the page's jobs, so that a reload can pick them up. Without storage, nothing is.
import type { Options, Upload } from './request.js';

/** The files that are open, and the service's reading of them. Reading them again would wait for a worker. */
export interface Opened {
  uploads: Upload[];
  answer: Blob;
}

/** One press of Adapt. */
export interface Run {
  /** Sent as the request's id and as its idempotency key: sending a run again gives the same job. */
  id: string;
  opened: Opened;
  options: Options;
  savedAt: number;
  jobId?: string;
}

const STORE = 'runs';
/** The service keeps a result this long by default. */
const KEPT_MS = 24 * 3600_000;

/** `crypto.randomUUID` is missing on pages that come over plain HTTP. */
const randomWord = (): string => Array.from(crypto.getRandomValues(new Uint32Array(2)), (n) => n.toString(36)).join('');

function stored(storage: 'localStorage' | 'sessionStorage', name: string, value?: string): string | null {
  try {
    if (value !== undefined) window[storage].setItem(`anisomesh.${name}`, value);
    return window[storage].getItem(`anisomesh.${name}`);
  } catch {
    return value ?? null;
  }
}

const BROWSER = stored('localStorage', 'browser') ?? stored('localStorage', 'browser', `viewer-${randomWord()}`);

export const newRun = (opened: Opened, options: Options): Run => ({
  id: `${BROWSER}-${randomWord()}`,
  opened,
  options,
  savedAt: Date.now(),
});

export const isFromThisBrowser = (requestId: string): boolean => requestId.startsWith(`${BROWSER}-`);

/** The runs of this tab: the one that it shows, then the one that it waits for. */
export const runsOfTab = (): string[] => stored('sessionStorage', 'runs')?.split(' ').filter(Boolean) ?? [];

export const setRunsOfTab = (ids: string[]): void => void stored('sessionStorage', 'runs', ids.join(' '));

let database: Promise<IDBDatabase> | undefined;

async function transact<Value>(action: (store: IDBObjectStore) => IDBRequest<Value>): Promise<Value | undefined> {
  try {
    database ??= new Promise((resolve, reject) => {
      const opening = indexedDB.open('anisomesh');
      opening.onupgradeneeded = () => opening.result.createObjectStore(STORE, { keyPath: 'id' });
      opening.onsuccess = () => resolve(opening.result);
      opening.onerror = () => reject(opening.error!);
    });
    const transaction = (await database).transaction(STORE, 'readwrite');
    const request = action(transaction.objectStore(STORE));
    return await new Promise((resolve) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => resolve(undefined);
    });
  } catch {
    return undefined;
  }
}

export const saveRun = (run: Run): Promise<unknown> => transact((store) => store.put(run));

export const loadRun = (id: string): Promise<Run | undefined> => transact((store) => store.get(id) as IDBRequest<Run>);

export const forgetRun = (id: string): Promise<unknown> => transact((store) => store.delete(id));

/** Tabs that were closed leave their runs behind. */
export async function forgetOldRuns(): Promise<void> {
  const runs = await transact((store) => store.getAll() as IDBRequest<Run[]>);
  for (const { id, savedAt } of runs ?? []) if (Date.now() - savedAt > KEPT_MS) await forgetRun(id);
}
