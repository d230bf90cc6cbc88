import fs from 'node:fs';
import path from 'node:path';
import { noise } from '../support/files';
import { best, command, FERRITE, ferrite, inWork, nodeStart, peer, report, usage } from './measuring';

const FILES = 2000;
const FORMAT = ['format', '-q', '-e', '-l524280', 'bench.dsk'];

function makeTree(directories: number) {
  fs.rmSync(inWork('tree'), { recursive: true, force: true });
  for (let index = 0; index < FILES; index++) {
    const file = inWork(`tree/D${index % directories}/file${index}`);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, noise((index * 37) % 4000, index));
  }
}

type Disk = (...args: string[]) => unknown;

const wholeTree = (disk: Disk) => ({
  in: () => disk('dsave', '-e', 'tree', 'bench.dsk,'),
  out: (folder: string) => disk('dsave', '-e', 'bench.dsk,', folder),
});

/** ToolShed's dsave starts a process for each file, so it is quicker with one copy for each directory. */
function byDirectory(disk: Disk) {
  const directories = fs
    .readdirSync(inWork('tree'))
    .map((name) => [name, fs.readdirSync(inWork(`tree/${name}`))] as const);
  return {
    in() {
      disk('makdir', ...directories.map(([name]) => `bench.dsk,${name}`));
      for (const [name, files] of directories)
        disk('copy', ...files.map((file) => `tree/${name}/${file}`), `bench.dsk,${name}`);
    },
    out(folder: string) {
      for (const [name, files] of directories)
        disk('copy', ...files.map((file) => `bench.dsk,${name}/${file}`), folder);
    },
  };
}

function copyTimes(disk: Disk, method: typeof wholeTree, runs: number) {
  const copy = method(disk);
  const format = () => {
    disk(...FORMAT);
    command('sync', []);
  };
  return {
    in: best(copy.in, { runs, prepare: format }),
    out: best(() => copy.out(fs.mkdtempSync(inWork('out'))), { runs }),
  };
}

function largeImage() {
  ferrite('disk', 'format', '-q', '-l16777215', 'huge.dsk');
  fs.truncateSync(inWork('huge.dsk'), 16777215 * 256);
  ferrite('disk', 'dsave', '-e', 'tree', 'huge.dsk,');
  const peak = (...args: string[]) => usage(process.execPath, args, { runs: 1 }).megabytes;
  report(
    'listing a 4 GiB image',
    peak(FERRITE, 'disk', 'dir', '-e', '-r', 'huge.dsk,'),
    ['node', peak('-e', '0')],
    'MB',
  );
  const change = (image: string) => best(() => ferrite('disk', 'touch', `${image},D0/file0`));
  report('a small change to it', change('huge.dsk'), ['to the 128 MiB image', change('bench.dsk')]);
}

export function disks() {
  const toolshed = peer('TOOLSHED');
  const start = nodeStart();
  makeTree(40);
  const theirs = toolshed ? copyTimes((...args) => command(toolshed, args), byDirectory, 2) : undefined;
  for (const directories of [40, 1]) {
    makeTree(directories);
    const ours = copyTimes((...args) => ferrite('disk', ...args), wholeTree, 5);
    for (const way of ['in', 'out'] as const) {
      const what = `2,000 files ${way}, directories: ${directories}, beyond Node's start`;
      report(what, ours[way] - start, theirs && ['ToolShed, 40 directories', theirs[way]]);
    }
  }
  largeImage();
}
