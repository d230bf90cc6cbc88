import { describe, expect, test } from 'vitest';
import type { StreamKind } from '@core/common/machine';
import { os9Machine } from '@core/machines/os9/machine-type';
import { DiskMedium } from '@core/disks/rbf/disk-medium';
import { blankImage, open, put } from '@test/disks';
import { bytesOf, textOf } from '@test/files';
import { Guest } from '@test/guest';
import { ended, Mode, moduleOf, System } from '@test/system-calls';

/** It would set the title, clear the screen, move the cursor and start a new line. */
const EVIL = 'a\x1b]0;b\x07\x1b[2J\x0c\t\r\n\x7fz';
const SHOWN = 'a?]0;b??[2J?????z';
const HARMLESS = 'N'.repeat(EVIL.length);

/** Its volume, a file, a directory and a module all have the evil name. */
function evilDisk() {
  const disk = open(blankImage({ name: HARMLESS }));
  put(disk, { [HARMLESS]: '', [`TOP/${HARMLESS}/file`]: '', module: moduleOf(EVIL), script: `* ${EVIL}\r` });
  disk.flush();
  const image = textOf(disk.store.read(0, disk.store.size));
  return open(bytesOf(image.replaceAll(ended(HARMLESS), ended(EVIL))));
}

describe.for<StreamKind>(['terminal', 'text', 'raw'])('on a stream of kind %s', (stream) => {
  function printed(line: string) {
    const { output, error } = new Guest(os9Machine.shell(true), { disk: evilDisk(), arguments: line, stream }).finish();
    expect(output + error).not.toMatch(/[^ -~\r\n]/);
    return output + error;
  }

  test.for([
    'dir',
    'dir e',
    'dir ! merge',
    'free',
    'ident module',
    'ident -s module',
    'attr module e; load module; mdir',
    'attr module e; load module; mdir e',
    'attr module e; module & procs',
  ])('"%s" shows a name as text', (line) => {
    // A tool's report has its tabs turned into spaces.
    expect(printed(line).replace(/\? +\?/, '???')).toContain(SHOWN);
  });

  test.for(['deldir TOP', 'dis module', 'script t'])('"%s" prints no control code', (line) => {
    expect(printed(line)).not.toBe('');
  });
});

test('pwd shows the name of a directory as text', () => {
  const disk = evilDisk();
  const medium = DiskMedium.of(disk);
  const top = medium.lookUp(medium.root, 'TOP')!;
  const inner = medium.lookUp(top.id, EVIL)!;
  // No pathlist can name that directory, but one can reach it through a second entry.
  medium.write(top.id, 96, bytesOf(ended('way').padEnd(31, '\0') + String.fromCharCode(inner.id)));
  expect(new Guest(os9Machine.shell(true), { disk, arguments: 'chd TOP/way; pwd' }).finish().output).toBe(
    `/d0/TOP/${SHOWN}\n`,
  );
});

test('echo passes on the codes that a script draws with', () => {
  expect(new Guest(os9Machine.shell(true), { arguments: 'echo a\x01b', stream: 'terminal' }).finish().output).toBe(
    'a\x1b[Hb\r\n',
  );
});

test('source text keeps its tabs and codes in a file, and is plain on a screen', () => {
  const disk = open(blankImage());
  put(disk, { 'x.c': '#asm\r\tfcc "\x07"\r#endasm\r' });
  const run = (line: string) =>
    new Guest(os9Machine.shell(true), { disk, arguments: line, stream: 'terminal' }).finish().output;
  expect(run('c.prep x.c')).toContain('        fcc "?"');
  expect(run('c.prep x.c >out; dump out').replace(/\w{8} {2}|\s{2}.*\r\n| /g, '')).toContain('2207');
});

describe('a program that reads a directory itself', () => {
  const RECORDS = [`${EVIL}\x9b\x07`, '\0\x1b\x9b', 'open\0\x1b\x80\x01', 'x'.repeat(28) + '\x1f'].map(
    (name) => `${name.padEnd(29, '\0')}\0\x1b\x07`,
  );

  function read(mode: number, position: number, count: number) {
    const { first } = new System();
    const writer = first.open('DIR', Mode.directory | Mode.update);
    first.seek(writer, 64);
    first.write(writer, RECORDS.join(''));
    const path = first.open('DIR', Mode.directory | mode);
    first.seek(path, 64 + position);
    return first.read(path, count);
  }

  test('gets no control code in a name, from whatever byte it reads', () => {
    const masked = [`${SHOWN}\xbf\x07`, '\0\x1b\x9b', 'open\0?\xbf\x01', `${'x'.repeat(28)}?`].map(
      (name) => `${name.padEnd(29, '\0')}\0\x1b\x07`,
    );
    expect(read(Mode.read, 0, 200)).toBe(masked.join(''));
    expect(read(Mode.read, 6, 30)).toBe(masked.join('').slice(6, 36));
  });

  test('gets the bytes as they are if it may write them back', () => {
    expect(read(Mode.update, 0, 200)).toBe(RECORDS.join(''));
  });
});
