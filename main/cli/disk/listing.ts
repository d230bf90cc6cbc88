// The `ferrite disk` subcommands that describe a volume and its files. Scripts parse ToolShed's output, so the text
// keeps its columns and labels; --json is the easier way.
import { count, hex, inColumns } from '@core/common/format';
import { Options, parseNumber } from '@core/common/options';
import { checkVolume } from '@core/disks/rbf/check/check';
import { describeFormat, descriptorFields, driveTable } from '@core/disks/rbf/describe/drive-table';
import { fileInfo, formatOwner, LONG_HEADING, longRow, type FileInfo } from '@core/disks/rbf/describe/files';
import { describeSector } from '@core/disks/rbf/describe/sector';
import { childOf, childrenOf, descriptorOf, naming, type TreeNode } from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import { walk } from '@core/disks/rbf/volume/walk';
import { formatAttributes, isDirectory } from '@core/formats/os9/attributes';
import { formatDate } from '@core/formats/os9/dates';
import { joinImagePath } from '../../platform/files';
import { complain, print, printJson } from '../output';
import { fieldRow, nodeOf, placeOf, show, SYSTEM_NAMES, type Subcommand } from './subcommand';

const DIRECTORY_TITLE_INDENT = ' '.repeat(27);

/** What `dir` shows under one heading. */
interface Listing {
  title: string;
  volume: Volume;
  nodes: TreeNode[];
}

export const dir: Subcommand = {
  summary: 'List a directory',
  help: `[-e] [-a] [-r] IMAGE,DIRECTORY...

  -e  with owner, date, attributes, sector and size
  -a  with the names that start with a dot
  -r  with every directory below

Example: ferrite disk dir -e work.dsk,CMDS`,

  run(args, context) {
    const options = new Options(args, { '-e': 'flag', '-a': 'flag', '-r': 'flag' });
    let status = 0;
    function report(problem: string): void {
      complain(problem);
      status = 1;
    }

    const listings: Listing[] = [];
    for (const operand of options.require('a directory, as IMAGE,PATH', 1)) {
      const { volume, node: top } = nodeOf(operand, context);
      if (!fileInfo(volume, top).directory) {
        listings.push(listingOf(volume, top, [top]));
        continue;
      }
      const directories = options.has('-r') ? directoriesFrom(volume, top, report) : [top];
      for (const directory of directories) {
        const nodes = options.has('-a')
          ? allEntries(volume, directory)
          : visibleEntries(volume, directory, context.json);
        listings.push(listingOf(volume, directory, nodes));
      }
    }

    if (context.json) printJson(listings.flatMap(({ volume, nodes }) => nodes.map((node) => fileInfo(volume, node))));
    else for (const listing of listings) print(listingLines(listing, options.has('-e')));
    return status;
  },
};

/** Returns a directory and all that can be entered below it. Those that cannot are reported. */
function directoriesFrom(volume: Volume, top: TreeNode, report: (problem: string) => void): TreeNode[] {
  const directories: TreeNode[] = [];
  for (const { node, file, problem } of walk(volume, top)) {
    if (file && !problem && isDirectory(file)) directories.push(node);
    // An entry with no descriptor is not known to be a directory, and shows its problem in its own row.
    if (problem && problem.kind !== 'unreadable')
      report(`${joinImagePath(volume.driver.name, node.path)}: ${problem.message}`);
  }
  return directories;
}

function allEntries(volume: Volume, directory: TreeNode): TreeNode[] {
  const { entries } = naming(volume, directory.path, () => volume.directory(directory.entry.id));
  return entries.map((entry) => childOf(directory, entry));
}

/** People are spared the names that start with a dot. A program gets all but `.` and `..`. */
function visibleEntries(volume: Volume, directory: TreeNode, isForProgram: boolean): TreeNode[] {
  return childrenOf(volume, directory).filter(({ entry }) => isForProgram || !entry.name.startsWith('.'));
}

function listingOf(volume: Volume, { path }: TreeNode, nodes: TreeNode[]): Listing {
  return { title: joinImagePath(volume.driver.name, path === '/' ? '.' : path), volume, nodes };
}

function listingLines({ title, volume, nodes }: Listing, isLong: boolean): string[] {
  const heading = ['', `${DIRECTORY_TITLE_INDENT}Directory of ${title}`];
  if (!isLong) return [...heading, ...inColumns(nodes.map(({ entry }) => entry.name))];
  return [...heading, ...LONG_HEADING, ...nodes.map((node) => longRow(fileInfo(volume, node)))];
}

/** Turns 1986-05-01 into 05/01/1986, as ToolShed prints it. An impossible date comes here as an empty string. */
function monthFirst(date: string): string {
  return date === '' ? 'no valid date' : date.replace(/^(\d+)-(\d+)-(\d+)/, '$2/$3/$1');
}

function labelled(width: number, rows: [label: string, value: string | number][]): string[] {
  return rows.map(([label, value]) => `  ${label.padEnd(width)}: ${value}`);
}

export const fstat: Subcommand = {
  summary: "Show a file's descriptor",
  help: 'IMAGE,PATH...\n\nExample: ferrite disk fstat work.dsk,startup',

  run(args, context) {
    const results = new Options(args, {}).require('a file, as IMAGE,PATH', 1).map((operand) => {
      const { volume, node } = nodeOf(operand, context);
      // This throws if the descriptor cannot be read, where fileInfo would only note that.
      descriptorOf(volume, node);
      return { image: volume.driver.name, ...fileInfo(volume, node) };
    });
    show(context, results, fileLines);
  },
};

function fileLines(file: FileInfo & { image: string }): string[] {
  const segments = file.segments.map(({ lsn, sectors }, index) => {
    const number = String(index + 1).padStart(2);
    return `    ${number}. LSN ${lsn} ($${hex(lsn, 1)})   ${count(sectors, 'sector')}`;
  });
  return [
    `File Information for ${joinImagePath(file.image, file.path)}`,
    ...labelled(19, [
      ['Attributes', formatAttributes(file.attributes)],
      ['Owner', formatOwner(file.owner)],
      ['Last modified date', monthFirst(file.modified)],
      ['Link count', file.links],
      ['File size', `${file.size} ($${hex(file.size, 1)})`],
      ['Creation date', monthFirst(file.created)],
    ]),
    '  Segment list:',
    ...segments,
    '',
  ];
}

export const free: Subcommand = {
  summary: 'Show the free space',
  help: 'IMAGE...\n\nExample: ferrite disk free work.dsk',

  run(args, context) {
    const results = new Options(args, {}).require('a disk image', 1).map((operand) => {
      const { id, bitmap, freeSectors, sectorSize } = placeOf(operand, context).disk.volume;
      const longestRun = bitmap.freeRuns().reduce((max, run) => Math.max(max, run.count), 0);
      return {
        name: id.name,
        created: formatDate(id.formatted),
        sectors: id.DD_TOT,
        sectorSize,
        clusterSize: id.DD_BIT,
        freeSectors,
        largestBlock: longestRun * id.DD_BIT,
      };
    });
    show(context, results, ({ name, created, sectors, sectorSize, clusterSize, freeSectors, largestBlock }) => [
      '',
      `"${name}" created on ${monthFirst(created.split(' ')[0])}`,
      `Capacity: ${Math.floor((sectors * sectorSize) / 1024)}KB (${sectors} sectors) ${clusterSize}-sector clusters`,
      `${freeSectors} Free sectors, largest block ${largestBlock} sectors`,
      `Free space: ${Math.floor((freeSectors * sectorSize) / 1024)}KB (${freeSectors * sectorSize} bytes)`,
      '',
    ]);
  },
};

export const id: Subcommand = {
  summary: 'Show the identification sector',
  help: `[-t] IMAGE...

  -t  with the drive table and the drive's options

Example: ferrite disk id work.dsk`,

  run(args, context) {
    const options = new Options(args, { '-t': 'flag' });
    for (const operand of options.require('a disk image', 1)) {
      const { disk } = placeOf(operand, context);
      const { id, system } = disk.volume;
      const tables = [...driveTable(disk), ...descriptorFields(disk.driver.descriptor)];
      const container = disk.driver.media.description;
      const summary = {
        container,
        system,
        ...id,
        ...Object.fromEntries(tables.map(({ name, value }) => [name, value])),
        options: undefined,
        formatted: formatDate(id.formatted),
      };
      const lines = identificationLines(disk.volume, container);
      if (options.has('-t')) lines.push('', ...tables.map(fieldRow));
      show(context, [summary], () => lines);
    }
  },
};

function identificationLines({ id, system }: Volume, container: string): string[] {
  return [
    '',
    'LSN0 Information:',
    ...labelled(16, [
      ['Total sectors', id.DD_TOT],
      ['Track size', id.DD_TKS],
      ['Bytes in bitmap', id.DD_MAP],
      ['Sectors/Cluster', id.DD_BIT],
      ['Root dir sector', id.DD_DIR],
      ['Disk owner', formatOwner(id.DD_OWN)],
      ['Disk attributes', formatAttributes(id.DD_ATT)],
      ['Disk ID', `$${hex(id.DD_DSK, 4)}`],
      ['Disk format', `$${hex(id.DD_FMT, 1)} (${describeFormat(id.DD_FMT)})`],
      ['Sectors/track', id.DD_SPT],
      ['Boot sector', id.DD_BT],
      ['Bootfile size', id.DD_BSZ],
      ['Creation date', monthFirst(formatDate(id.formatted))],
      ['Disk name', id.name],
      ['Bytes/Sector', id.sectorSize],
      ['System', SYSTEM_NAMES[system]],
      ['Container', container],
    ]),
  ];
}

export const reveal: Subcommand = {
  summary: 'Say what lies in a sector',
  help: `[-b] IMAGE LSN[:OFFSET]

  -b  the number is a byte offset in the volume

Example: ferrite disk reveal work.dsk 0:8`,

  run(args, context) {
    // ToolShed needs -d to know a Dragon disk; here it shows by itself.
    const options = new Options(args, { '-b': 'flag', '-d': 'flag' });
    const [operand, where] = options.require('a disk image and a sector', 2, 2);
    const { volume } = placeOf(operand, context).disk;
    const { lsn, offset } = parsePlace(where, options.has('-b'), volume.sectorSize);
    const sector = describeSector(volume, checkVolume(volume), lsn);
    const fields = sector.fields.filter(
      (field) => offset === undefined || (offset >= field.offset && offset < field.offset + field.size),
    );
    const rows = fields.map(
      (field) => `  $${hex(field.offset, 2)} ${field.name.padEnd(11)}${field.text.padEnd(20)} ${field.meaning}`,
    );
    show(context, [{ lsn, role: sector.role, fields }], () => [`LSN ${lsn}: ${sector.role}`, ...rows]);
  },
};

/** Reads `LSN`, `LSN:OFFSET`, or a byte offset in the volume. Without an offset, the whole sector is meant. */
function parsePlace(text: string, isByteOffset: boolean, sectorSize: number): { lsn: number; offset?: number } {
  const numbers = text.split(':').map((part) => Math.abs(parseNumber(part, 'the place')));
  const [first] = numbers;
  if (isByteOffset) return { lsn: Math.floor(first / sectorSize), offset: first % sectorSize };
  return { lsn: first, offset: numbers.at(1) };
}
