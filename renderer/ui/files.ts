// Files going between the page and the user's own file manager.
import { byteSize } from '@core/common/format';
import type { Download, Upload } from '@main/host/api';

const MAX_UPLOAD_BYTES = 256 * 1024 * 1024;
const MAX_UPLOADS = 20_000;

export function download({ name, bytes }: Download): void {
  const link = Object.assign(document.createElement('a'), {
    download: name,
    href: URL.createObjectURL(new Blob([bytes.slice()])),
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Never settles if the user cancels, since older browsers do not say. */
export function pickFiles(): Promise<File[]> {
  const input = Object.assign(document.createElement('input'), { type: 'file', multiple: true });
  return new Promise((resolve) => {
    input.addEventListener('change', () => resolve([...(input.files ?? [])]));
    input.click();
  });
}

/** Must be called while the drop is being handled; the browser takes the items away after it. */
export function droppedEntries({ items }: DataTransfer): (File | FileSystemEntry)[] {
  return [...items].flatMap((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? entry : (item.getAsFile() ?? []);
  });
}

export async function readUploads(entries: readonly (File | FileSystemEntry)[]): Promise<Upload[]> {
  const uploads: Upload[] = [];
  let total = 0;
  const read = async (entry: File | FileSystemEntry, above: string[]): Promise<void> => {
    const names = [...above, entry.name];
    if (!(entry instanceof File) && entry.isDirectory) {
      uploads.push({ names });
      for (const child of await childrenOf(entry as FileSystemDirectoryEntry)) await read(child, names);
      return;
    }
    const file =
      entry instanceof File
        ? entry
        : await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    if ((total += file.size) > MAX_UPLOAD_BYTES || uploads.length >= MAX_UPLOADS) {
      throw new Error(
        `The window takes ${byteSize(MAX_UPLOAD_BYTES)} in ${MAX_UPLOADS} files at a time. For more, use "ferrite disk", or name the image to "ferrite serve".`,
      );
    }
    uploads.push({ names, bytes: new Uint8Array(await file.arrayBuffer()), modified: file.lastModified });
  };
  for (const entry of entries) await read(entry, []);
  return uploads;
}

async function childrenOf(directory: FileSystemDirectoryEntry): Promise<FileSystemEntry[]> {
  const reader = directory.createReader();
  const children: FileSystemEntry[] = [];
  for (
    let batch;
    (batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject))).length > 0;
  )
    children.push(...batch);
  return children;
}
