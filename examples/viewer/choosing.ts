// The user's own files, picked or dropped. Some browsers also lend a handle, through which a file can be read anew.
import { byId, onClick } from './page.js';

export interface Chosen {
  file: File;
  handle?: FileSystemFileHandle;
  /** A browser gives a dropped folder as a file that cannot be read. */
  isFolder?: boolean;
  /** Without a handle: some of its bytes, as they were when it was opened. */
  fingerprint?: Uint8Array;
}

/** What TypeScript's own types lack, because not every browser has it. */
interface WithPicker {
  showOpenFilePicker?(options: { multiple: boolean }): Promise<FileSystemFileHandle[]>;
}
interface WithHandle {
  getAsFileSystemHandle?(): Promise<FileSystemHandle | null>;
}

const picker = byId<HTMLInputElement>('picker');

async function pick(): Promise<Chosen[]> {
  try {
    const handles = await (globalThis as WithPicker).showOpenFilePicker?.({ multiple: true });
    if (handles) return await Promise.all(handles.map(async (handle) => ({ file: await handle.getFile(), handle })));
  } catch (error) {
    if ((error as Error).name === 'AbortError') return [];
    // It is forbidden here, as in a frame from another site.
  }
  picker.click();
  return [];
}

async function fromDrop(item: DataTransferItem): Promise<Chosen[]> {
  // An item is emptied once its event is over, so all is asked for before any wait.
  const file = item.getAsFile();
  const isFolder = item.webkitGetAsEntry()?.isDirectory;
  const lending = (item as WithHandle).getAsFileSystemHandle?.();
  const handle = await lending?.catch(() => undefined);
  if (!file) return [];
  return [{ file, isFolder, handle: handle?.kind === 'file' ? (handle as FileSystemFileHandle) : undefined }];
}

export function listenForFiles(onFiles: (chosen: Chosen[]) => void): void {
  onClick('open', () => pick().then(onFiles));
  picker.addEventListener('change', () => {
    onFiles([...(picker.files ?? [])].map((file) => ({ file })));
    picker.value = '';
  });
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    addEventListener(type, async (event) => {
      event.preventDefault();
      document.body.classList.toggle('dropping', type === 'dragover');
      if (type !== 'drop') return;
      const dropped = await Promise.all([...(event.dataTransfer?.items ?? [])].map(fromDrop));
      onFiles(dropped.flat());
    });
  }
}
