// Reads and saves the editor's files, on the host and inside open disks. A file's version is a hash of its bytes. The
// page hands it back with each save, so that a change made by another program in the meantime is never overwritten
// unasked.
import { createHash } from 'node:crypto';
import { byteSize } from '@core/common/format';
import { baseName } from '@core/common/source-files';
import { decodeText, encodeText, type TextStyle } from '@core/common/text';
import { commonestLineEnd, encodeEdited } from '@core/common/text-edits';
import { ifReadable, UserError } from '@core/common/user-error';
import { BUILT_IN_SOURCES } from '@core/targets/files';
import { toolchainOfProgram } from '@core/targets/targets';
import { splitImagePath } from '../platform/files';
import { readHostFile, realPathOf, saveHostFile } from '../platform/host-files';
import type { Download, Drive, Remote, Source } from './api';
import type { DiskService } from './disks/disk-service';
import type { Workspace } from './workspace';

const NEW_FILE_STYLE: TextStyle = { encoding: 'utf-8', byteOrderMark: false, lineEnd: '\n' };

/** Only the start of a program that is larger than this is disassembled for the editor. */
const MAX_DESCRIBED_BYTES = 256 * 1024;

const versionOf = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

class DiskNotOpenError extends UserError {}

export class Sources {
  constructor(
    private readonly workspace: Workspace,
    private readonly disks: () => Remote<DiskService>,
    private readonly drives: () => readonly Drive[],
  ) {}

  async read(path: string): Promise<Source> {
    const builtIn = BUILT_IN_SOURCES.get(path);
    if (builtIn !== undefined) return { path, text: builtIn, version: '', kind: 'built-in' };
    const bytes = await this.bytesOf(path);
    const toolchain = await toolchainOfProgram(bytes, path)?.load();
    const isCopy = this.workspace.isDropped(path) && !this.placeOf(path);
    if (!toolchain) return { path, text: decodeText(bytes, path).text, version: versionOf(bytes), isCopy };
    const lines = toolchain.describe({ name: baseName(path), bytes: bytes.subarray(0, MAX_DESCRIBED_BYTES) });
    const bytesLeft = bytes.length - MAX_DESCRIBED_BYTES;
    if (bytesLeft > 0) lines.push('', `(and ${byteSize(bytesLeft)} more)`);
    return { path, text: lines.join('\n'), version: versionOf(bytes), kind: 'program' };
  }

  /** The version is null for a file that is gone, and empty for one whose disk is not open. */
  version(path: string): Promise<string | null> {
    return this.bytesOf(path).then(versionOf, (error: unknown) => (error instanceof DiskNotOpenError ? '' : null));
  }

  /**
   * Returns the new version, or null if the file is no longer at `version`. A null version overwrites whatever is
   * there.
   */
  async save(path: string, text: string, version: string | null): Promise<string | null> {
    const place = this.placeOf(path);
    const before = await this.bytesOf(path).catch(() => undefined);
    if (version !== null && (!before || versionOf(before) !== version)) return null;
    const bytes = storedForm(text, before, path, place !== undefined);
    if (!place) {
      saveHostFile(this.workspace.require(path), bytes, { durable: true });
      return versionOf(bytes);
    }
    // A running guest may have changed the file since it was read above, so the disk's thread compares it once more.
    const wasWritten = await this.disks().writeFile(place.drive, place.inner, before, bytes);
    return wasWritten ? versionOf(bytes) : null;
  }

  /** A download is the way out when saving fails, so it takes UTF-8 if the file's own encoding will not do. */
  async export(path: string, text: string): Promise<Download> {
    const bytes = await this.bytesOf(path)
      .then((before) => storedForm(text, before, path, false))
      .catch(() => encodeText(text, NEW_FILE_STYLE, path));
    return { name: baseName(path), bytes };
  }

  async bytesOf(path: string): Promise<Uint8Array> {
    const place = this.placeOf(path);
    return place ? this.disks().readFile(place.drive, place.inner) : readHostFile(this.workspace.require(path));
  }

  /** Returns the drive and the path within it, or undefined for a host file. */
  private placeOf(path: string): { drive: string; inner: string } | undefined {
    const inside = splitImagePath(path);
    if (!inside) return undefined;
    const drive = this.drives().find(({ image }) => image === realPathOf(inside.image));
    if (!drive) throw new DiskNotOpenError(`${inside.image} is not open. Open it again to reach ${inside.inner}.`);
    return { drive: drive.name, inner: inside.inner };
  }
}

/**
 * A host file keeps its encoding and line ends. In a disk, lines end in CR, and a character is one byte unless the file
 * held UTF-8.
 */
function storedForm(text: string, before: Uint8Array | undefined, path: string, isInDisk: boolean): Uint8Array {
  const old = styleOf(before, path);
  const holdsUtf8 = before?.some((byte) => byte >= 0x80) && old?.encoding === 'utf-8';
  const diskStyle: TextStyle = { encoding: holdsUtf8 ? 'utf-8' : 'windows-1252', byteOrderMark: false, lineEnd: '\r' };
  const style = isInDisk ? diskStyle : (old ?? NEW_FILE_STYLE);
  if (before && old?.lineEnd === style.lineEnd) return encodeEdited(text, before, style, path);
  return encodeText(text, style, path);
}

/** Returns how a file is stored, with its commonest line end, or undefined if it is no text. */
function styleOf(bytes: Uint8Array | undefined, path: string): TextStyle | undefined {
  return bytes && ifReadable(() => ({ ...decodeText(bytes, path).style, lineEnd: commonestLineEnd(bytes) }));
}
