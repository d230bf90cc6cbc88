// The subcommands that describe a volume and its files.
import { count, hex, inColumns, twoDigits } from '@core/common/format';
import { formatAttributes } from '@core/formats/os9/attributes';
import { formatDate } from '@core/formats/os9/dates';
import { checkVolume } from '@core/disks/rbf/check/check';
import { describeFormat, descriptorFields, driveTable } from '@core/disks/rbf/describe/drive-table';
import { fileInfo, formatOwner, LONG_HEADING, longRow } from '@core/disks/rbf/describe/files';
import { describeSector } from '@core/disks/rbf/describe/sector';
import { childOf, childrenOf, descriptorOf, type TreeNode } from '@core/disks/rbf/volume/tree';
import type { Volume } from '@core/disks/rbf/volume/volume';
import { walk } from '@core/disks/rbf/volume/walk';
import { joinImagePath } from '../../platform/files';
import { Options, parseNumber } from '@core/common/options';
import { complain, print, printJson } from '../output';
import { nodeOf, placeOf, show, type Subcommand } from './subcommand';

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
    const directoriesFrom = (volume: Volume, top: TreeNode): TreeNode[] =>
      [...walk(volume, top)].flatMap(({ node, problem }) => {
        if (problem && problem.kind !== 'unreadable') {
          complain(`${joinImagePath(volume.driver.name, node.path)}: ${problem.message}`);
          status = 1;
        }
        return !problem && fileInfo(volume, node).directory ? [node] : [];
      });

    const listings = options.require('a directory, as IMAGE,PATH', 1).flatMap((operand) => {
      const { volume, node: top } = nodeOf(operand, context);
      const isDirectory = fileInfo(volume, top).directory;
      return (options.has('-r') && isDirectory ? directoriesFrom(volume, top) : [top]).map((node) => {
        const visible = isDirectory
          ? childrenOf(volume, node).filter(({ entry }) => context.json || !entry.name.startsWith('.'))
          : [top];
        const nodes =
          isDirectory && options.has('-a')
            ? volume.directory(node.entry.id).entries.map((entry) => childOf(node, entry))
            : visible;
        return { title: joinImagePath(volume.driver.name, node.path.slice(1) || '.'), volume, nodes };
      });
    });
    if (context.json) printJson(listings.flatMap(({ volume, nodes }) => nodes.map((node) => fileInfo(volume, node))));
    for (const { title, volume, nodes } of context.json ? [] : listings) {
      const rows = options.has('-e')
        ? [...LONG_HEADING, ...nodes.map((node) => longRow(fileInfo(volume, node)))]
        : inColumns(nodes.map(({ entry }) => entry.name));
      print(['', `${' '.repeat(27)}Directory of ${title}`, ...rows]);
    }
    return status;
  },
};

const monthFirst = (date: string): string => date.replace(/^(\d+)-(\d+)-(\d+)/, '$2/$3/$1') || 'no valid date';
const labelled = (width: number, rows: [string, string | number][]): string[] =>
  rows.map(([label, value]) => `  ${label.padEnd(width)}: ${value}`);

export const fstat: Subcommand = {
  summary: "Show a file's descriptor",
  help: 'IMAGE,PATH...\n\nExample: ferrite disk fstat work.dsk,startup',

  run(args, context) {
    const results = new Options(args, {}).require('a file, as IMAGE,PATH', 1).map((operand) => {
      const { volume, node } = nodeOf(operand, context);
      descriptorOf(volume, node);
      return { image: volume.driver.name, ...fileInfo(volume, node) };
    });
    show(context, results, (file) => [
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
      ...file.segments.map(
        ({ lsn, sectors }, index) =>
          `    ${twoDigits(index + 1).replace(/^0/, ' ')}. LSN ${lsn} ($${hex(lsn, 1)})   ${count(sectors, 'sector')}`,
      ),
      '',
    ]);
  },
};

export const free: Subcommand = {
  summary: 'Show the free space',
  help: 'IMAGE...\n\nExample: ferrite disk free work.dsk',

  run(args, context) {
    const results = new Options(args, {}).require('a disk image', 1).map((operand) => {
      const { id, bitmap, freeSectors, sectorSize } = placeOf(operand, context).disk.volume;
      const largestBlock = bitmap.freeRuns().reduce((most, run) => Math.max(most, run.count), 0) * id.DD_BIT;
      return {
        name: id.name,
        created: formatDate(id.formatted),
        sectors: id.DD_TOT,
        sectorSize,
        clusterSize: id.DD_BIT,
        freeSectors,
        largestBlock,
      };
    });
    show(context, results, ({ name, created, sectors, sectorSize, clusterSize, freeSectors, largestBlock }) => [
      '',
      `"${name}" created on ${monthFirst(created.slice(0, 10))}`,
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
      const summary = {
        ...id,
        ...Object.fromEntries(tables.map(({ name, value }) => [name, value])),
        options: undefined,
        formatted: formatDate(id.formatted),
      };
      show(context, [{ container: disk.driver.media.description, system, ...summary }], ({ container }) => [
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
          ['Creation date', monthFirst(summary.formatted)],
          ['Disk name', id.name],
          ['Bytes/Sector', id.sectorSize],
          ['System', system === '68k' ? 'OS-9/68000' : 'OS-9/6809'],
          ['Container', container],
        ]),
        ...(options.has('-t')
          ? ['', ...tables.map(({ name, text, meaning }) => `  ${name.padEnd(11)}${text.padStart(9)}  ${meaning}`)]
          : []),
      ]);
    }
  },
};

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
    const numbers = where.split(':').map((text) => Math.abs(parseNumber(text, 'the place')));
    const [lsn, offset] = options.has('-b')
      ? [Math.floor(numbers[0] / volume.sectorSize), numbers[0] % volume.sectorSize]
      : [numbers[0], numbers.at(1)];
    const { role, fields: all } = describeSector(volume, checkVolume(volume), lsn);
    const fields = all.filter(
      (field) => offset === undefined || (offset >= field.offset && offset < field.offset + field.size),
    );
    show(context, [{ lsn, role, fields }], () => [
      `LSN ${lsn}: ${role}`,
      ...fields.map(
        ({ offset, name, text, meaning }) => `  $${hex(offset, 2)} ${name.padEnd(11)}${text.padEnd(20)} ${meaning}`,
      ),
    ]);
  },
};
