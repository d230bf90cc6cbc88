// Disks whose boot tracks have the modules by which a machine knows OS-9, round some code of our own.
import { latin1Bytes } from '@core/common/bytes';
import type { FormatOptions } from '@core/disks/rbf/format-options';
import { installBootFile } from '@core/disks/rbf/boot';
import { moduleHeader, writeCrc } from '@core/formats/os9/module';
import { bootDisk } from './coco';
import { joined } from './disks';

/** A system module whose code is given as Latin-1 text. */
export function systemModule(name: string, code = '', typeLanguage = 0xc1) {
  const body = latin1Bytes(`${name}${code}\0\0\0`);
  body[name.length - 1] |= 0x80;
  return writeCrc(joined(moduleHeader({ size: 13 + body.length, nameOffset: 13, typeLanguage }), body));
}

/** `CLR $FF03` starts every CoCo's REL, and Level 2's goes on to the MMU. */
export const LEVEL_1 = '\x7f\xff\x03';
export const LEVEL_2 = `${LEVEL_1}\x7f\xff\xa0`;
export const LDMD = '\x11\x3d\x03';
export const LOADERS = {
  floppy: '\x86\xd0\xff\x40\x01',
  emudsk: '\x86\xd0\xff\x80\x00',
  sdc: '\x86\xd0\x86\x43\xff\x40\x00',
  becker: '\x86\xd0\xf6\xff\x41',
  serial: '\x86\xd0\x95\x22',
};

interface System {
  rel?: string;
  loader?: string;
  /** The assembly source that the track runs. */
  source?: string;
  bootFile?: Uint8Array | null;
  options?: FormatOptions;
}

export function systemDisk(system: System = {}) {
  const { rel = LEVEL_2, loader = LOADERS.floppy, source = '', bootFile = systemModule('Init'), options } = system;
  const modules = [...joined(systemModule('REL', rel), systemModule('Boot', loader))].map((byte) => ` fcb ${byte}`);
  const disk = bootDisk(` lbra system\n${modules.join('\n')}\nsystem nop\n${source}`, options);
  if (bootFile) disk.change('gen', (volume) => installBootFile(volume, bootFile, false));
  return disk;
}
