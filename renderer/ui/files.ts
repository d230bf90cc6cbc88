// Moves files between the page and the user's computer by the browser's own means: downloads, the file chooser and
// drops.
import { byteSize } from '@core/common/format';
import type { Download, Upload } from '@main/host/api';

const MAX_UPLOAD_BYTES = 256 * 1024 * 1024;
const MAX_UPLOADS = 20_000;
/** A browser does not say when a download has finished with its URL, so the URL is kept for this long. */
const DOWNLOAD_URL_MILLISECONDS = 60_000;

export function download({ name, bytes }: Download): void {
  const link = Object.assign(document.createElement('a'), {
    download: name,
    href: URL.createObjectURL(new Blob([bytes.slice()])),
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_URL_MILLISECONDS);
}

/** Opens the file chooser. The promise never settles if the user cancels, since older browsers do not report that. */
export function pickFiles(): Promise<File[]> {
  const input = Object.assign(document.createElement('input'), { type: 'file', multiple: true });
  return new Promise((resolve) => {
    input.addEventListener('change', () => resolve([...(input.files ?? [])]));
    input.click();
  });
}

/**
 * Lists what was dropped. This must be called while the drop is being handled, since the browser then empties the list.
 */
export function droppedEntries({ items }: DataTransfer): (File | FileSystemEntry)[] {
  return [...items].flatMap((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? entry : (item.getAsFile() ?? []);
  });
}

/** Reads files, and folders with all that is in them, for sending to the host. A folder comes before its content. */
export async function readUploads(entries: readonly (File | FileSystemEntry)[]): Promise<Upload[]> {
  const uploads: Upload[] = [];
  let totalBytes = 0;

  async function read(entry: File | FileSystemEntry, above: string[]): Promise<void> {
    const names = [...above, entry.name];
    if (!(entry instanceof File) && entry.isDirectory) {
      uploads.push({ names });
      for (const child of await childrenOf(entry as FileSystemDirectoryEntry)) await read(child, names);
      return;
    }
    const file = entry instanceof File ? entry : await fileOf(entry as FileSystemFileEntry);
    totalBytes += file.size;
    if (totalBytes > MAX_UPLOAD_BYTES || uploads.length >= MAX_UPLOADS) {
      throw new Error(
        `The window takes ${byteSize(MAX_UPLOAD_BYTES)} in ${MAX_UPLOADS} files at a time. For more, use "ferrite disk", or name the image to "ferrite serve".`,
      );
    }
    uploads.push({ names, bytes: new Uint8Array(await file.arrayBuffer()), modified: file.lastModified });
  }

  for (const entry of entries) await read(entry, []);
  return uploads;
}

function fileOf(entry: FileSystemFileEntry): Promise<File> {
  return new Promise((resolve, reject) => entry.file(resolve, reject));
}

/** A browser gives a folder's entries in batches, and then an empty one. */
async function childrenOf(directory: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = directory.createReader();
  const children: FileSystemEntry[] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return children;
    children.push(...batch);
  }
}
