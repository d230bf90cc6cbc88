// The `ferrite disk` subcommands that work on the bytes of a file, which may be in an image or on the host.
import os from 'node:os';
import { concatBytes, latin1Text } from '@core/common/bytes';
import { hex, hexBytes } from '@core/common/format';
import { Options, parseNumber } from '@core/common/options';
import { convertLineEnds, type LineEnd } from '@core/common/text';
import { UsageError } from '@core/common/usage';
import { UserError } from '@core/common/user-error';
import { readModules } from '@core/formats/os9/module';
import { hostName } from '@core/formats/rbf/names';
import { ident as identTool } from '@core/toolchains/os9/commands/ident';
import { MAX_FILE_BYTES } from '../../platform/host-files';
import { print, printJson, printText } from '../output';
import { toolHost } from '../tool-host';
import type { Subcommand } from './subcommand';

const HEX_ROW_BYTES = 16;
/** Each pair of bytes takes four digits and a space. */
const HEX_ROW_WIDTH = (HEX_ROW_BYTES / 2) * 5;
const SOURCE_ROW_BYTES = 8;
/** A dump is printed in parts, since a whole volume makes more text than a string can hold. */
const DUMP_PART_BYTES = 0x10000;
/** An erased EPROM reads as all ones. */
const ROM_FILLER = 0xff;
const DUMP_HEADING = [
  '',
  '  Addr     0 1  2 3  4 5  6 7  8 9  A B  C D  E F 0 2 4 6 8 A C E',
  '--------  ---- ---- ---- ---- ---- ---- ---- ---- ----------------',
];

export const list: Subcommand = {
  summary: 'Print text files',
  help: 'FILE...\n\nExample: ferrite disk list work.dsk,startup',

  run(args, { files }) {
    for (const file of new Options(args, {}).require('a file', 1))
      printText(convertLineEnds(files.read(file), os.EOL as LineEnd));
  },
};

const DUMP_OPTIONS = {
  '-a': 'flag',
  '-b': 'flag',
  '-e': 'flag',
  '-c': 'flag',
  '-t': 'flag',
  '-h': 'flag',
  '-l': 'flag',
} as const;

export const dump: Subcommand = {
  summary: 'Print files in hexadecimal',
  help: `[options] FILE...

  -a  as fcb lines; -b the same in binary; -e as C
  -c  without the characters
  -t  without the heading
  -l  without the addresses

Example: ferrite disk dump work.dsk,startup`,

  run(args, { files }) {
    const options = new Options(args, DUMP_OPTIONS);
    const style = dumpStyleOf(options);
    const hasHeading = style.row === hexRow && !options.has('-t', '-h');
    for (const file of options.require('a file', 1)) {
      const bytes = files.read(file);
      if (hasHeading) print(DUMP_HEADING);
      for (let start = 0; start < bytes.length; start += DUMP_PART_BYTES)
        print(dumpRows(bytes.subarray(start, start + DUMP_PART_BYTES), start, style));
    }
  },
};

/** One row of a dump. The address and the characters are left out if the user does not want them. */
interface DumpRow {
  bytes: Uint8Array;
  address: number | undefined;
  characters: string;
}

interface DumpStyle {
  rowBytes: number;
  row: (row: DumpRow) => string;
  hasAddresses: boolean;
  hasCharacters: boolean;
}

function dumpStyleOf(options: Options<keyof typeof DUMP_OPTIONS>): DumpStyle {
  const columns = { hasAddresses: !options.has('-l'), hasCharacters: !options.has('-c') };
  if (!options.has('-a', '-b', '-e')) return { ...columns, rowBytes: HEX_ROW_BYTES, row: hexRow };
  const isBinary = options.has('-b');
  const rowBytes = isBinary ? 1 : SOURCE_ROW_BYTES;
  if (options.has('-e')) return { ...columns, rowBytes, row: cRow };
  return { ...columns, rowBytes, row: (row) => fcbRow(row, isBinary ? binaryLiteral : hexLiteral) };
}

function dumpRows(part: Uint8Array, start: number, style: DumpStyle): string[] {
  const rows: string[] = [];
  for (let offset = 0; offset < part.length; offset += style.rowBytes) {
    const bytes = part.subarray(offset, offset + style.rowBytes);
    const address = style.hasAddresses ? start + offset : undefined;
    const characters = style.hasCharacters ? latin1Text(bytes).replace(/[^ -~]/g, '.') : '';
    rows.push(style.row({ bytes, address, characters }).trimEnd());
  }
  return rows;
}

function hexRow({ bytes, address, characters }: DumpRow): string {
  const prefix = address === undefined ? '' : `${hex(address, 8)}  `;
  const words = hexBytes(bytes).replace(/.{4}/g, '$& ').padEnd(HEX_ROW_WIDTH);
  return `${prefix}${words}`.toLowerCase() + characters;
}

function cRow({ bytes, characters }: DumpRow): string {
  const values = Array.from(bytes, (byte) => `0x${hex(byte, 2)},`).join('');
  return characters === '' ? `  ${values}` : `  ${values}  // "${characters}"`;
}

const hexLiteral = (byte: number): string => `$${hex(byte, 2)}`;
const binaryLiteral = (byte: number): string => `%${byte.toString(2).padStart(8, '0')}`;

/** `fcb` is the 6809 assembler's directive for bytes of data. */
function fcbRow({ bytes, address, characters }: DumpRow, literal: (byte: number) => string): string {
  const label = address === undefined ? '' : `L${hex(address, 4)}`;
  return `${label}    fcb   ${Array.from(bytes, literal).join(',')}   ${characters}`;
}

export const cmp: Subcommand = {
  summary: 'Compare two files',
  help: 'FILE FILE\n\nThe status is 1 if they differ.\n\nExample: ferrite disk cmp hello work.dsk,CMDS/hello',

  run(args, { files }) {
    const [firstName, secondName] = new Options(args, {}).require('two files', 2, 2);
    const first = files.read(firstName);
    const second = files.read(secondName);
    const compared = Math.min(first.length, second.length);
    let different = 0;
    for (let offset = 0; offset < compared; offset++) {
      if (first[offset] === second[offset]) continue;
      if (different === 0) print(['Differences', 'byte      #1 #2', '========= == ==']);
      print(`${hex(offset, 8)}  ${hex(first[offset], 2)} ${hex(second[offset], 2)}`.toLowerCase());
      different++;
    }
    print(['', `Bytes compared:  ${compared}`, `Bytes different: ${different}`]);
    if (first.length === second.length) return different === 0 ? 0 : 1;
    print(`${first.length > second.length ? firstName : secondName} is longer`);
    return 1;
  },
};

export const ident: Subcommand = {
  summary: 'Describe modules',
  help: '[-s] FILE...\n\n  -s  one line each\n\nExample: ferrite disk ident -s boot.dsk,OS9Boot',

  run(args, { files, json }) {
    const options = new Options(args, { '-s': 'flag' });
    const names = options.require('a file of modules', 1);
    if (!json) return identTool.run(args, toolHost(files));
    const modules = names.flatMap((name) => readModules(files.read(name), name));
    printJson(modules.map((module) => ({ ...module, bytes: undefined })));
  },
};

export const modbust: Subcommand = {
  summary: 'Write each module of a file to a file of its own',
  help: 'FILE...\n\nThey go in the current folder.\n\nExample: ferrite disk modbust boot.dsk,OS9Boot',

  run(args, { files }) {
    for (const file of new Options(args, {}).require('a file of modules', 1)) {
      for (const { name, bytes } of readModules(files.read(file), file)) {
        // A comma would make the name a path into an image.
        const output = hostName(name, process.platform === 'win32').replaceAll(',', '_');
        print(`Busting module ${output}...`);
        files.write(output, bytes);
      }
    }
  },
};

export const padrom: Subcommand = {
  summary: 'Pad files to a length',
  help: `[-b] [-c=BYTE] SIZE FILE...

  -b       put the padding first
  -c=BYTE  pad with this; by default $FF

Example: ferrite disk padrom 8192 boot.rom`,

  run(args, { files }) {
    const options = new Options(args, { '-b': 'flag', '-c': 'value' });
    const [sizeText, ...names] = options.require('a size and a file', 2);
    const size = parseNumber(sizeText, 'the size');
    const fillerText = options.text('-c') ?? String(ROM_FILLER);
    // ToolShed reads this number as C does, where a leading 0 means octal.
    const filler = /^0[0-7]+$/.test(fillerText) ? parseInt(fillerText, 8) : parseNumber(fillerText, '-c');
    if (size > MAX_FILE_BYTES || filler < 0 || filler > 0xff)
      throw new UsageError('the size may be up to 1 GiB, and the byte up to 255');
    for (const name of names) {
      const bytes = files.read(name);
      if (bytes.length > size)
        throw new UserError(`${name} has ${bytes.length} bytes, which is more than ${size} already`);
      const padding = new Uint8Array(size - bytes.length).fill(filler);
      files.write(name, concatBytes(options.has('-b') ? [padding, bytes] : [bytes, padding]));
    }
  },
};
