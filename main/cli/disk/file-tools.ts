// The subcommands that work on the bytes of a file, in an image or on the host.
import os from 'node:os';
import { concatBytes, latin1Text } from '@core/common/bytes';
import { hex, hexBytes } from '@core/common/format';
import { convertLineEnds, type LineEnd } from '@core/common/text';
import { UserError } from '@core/common/user-error';
import { readModules } from '@core/formats/os9/module';
import { hostName } from '@core/formats/rbf/names';
import { MAX_FILE_BYTES } from '../../platform/host-files';
import { UsageError } from '@core/common/usage';
import { ident as identTool } from '@core/toolchains/os9/commands/ident';
import { toolHost } from '../tool-host';
import { Options, parseNumber } from '@core/common/options';
import { print, printJson, printText } from '../output';
import type { Subcommand } from './subcommand';

const ROW_BYTES = 16;
const SOURCE_ROW_BYTES = 8;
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

export const dump: Subcommand = {
  summary: 'Print files in hexadecimal',
  help: `[options] FILE...

  -a  as fcb lines; -b the same in binary; -e as C
  -c  without the characters
  -t  without the heading
  -l  without the addresses

Example: ferrite disk dump work.dsk,startup`,

  run(args, { files }) {
    const options = new Options(args, {
      '-a': 'flag',
      '-b': 'flag',
      '-e': 'flag',
      '-c': 'flag',
      '-t': 'flag',
      '-h': 'flag',
      '-l': 'flag',
    });
    const asSource = options.has('-a', '-b', '-e');
    const width = options.has('-b') ? 1 : asSource ? SOURCE_ROW_BYTES : ROW_BYTES;
    const row = (bytes: Uint8Array, offset: number): string => {
      const characters = options.has('-c') ? '' : latin1Text(bytes).replace(/[^ -~]/g, '.');
      if (!asSource) {
        const words = hexBytes(bytes)
          .toLowerCase()
          .replace(/.{4}/g, '$& ')
          .padEnd(2.5 * ROW_BYTES);
        return `${options.has('-l') ? '' : `${hex(offset, 8).toLowerCase()}  `}${words}${characters}`;
      }
      if (options.has('-e'))
        return `  ${Array.from(bytes, (byte) => `0x${hex(byte, 2)},`).join('')}${characters && `  // "${characters}"`}`;
      const values = Array.from(bytes, (byte) =>
        options.has('-b') ? `%${byte.toString(2).padStart(8, '0')}` : `$${hex(byte, 2)}`,
      );
      return `${options.has('-l') ? '' : `L${hex(offset, 4)}`}    fcb   ${values.join(',')}   ${characters}`;
    };
    for (const file of options.require('a file', 1)) {
      const bytes = files.read(file);
      if (!asSource && !options.has('-t', '-h')) print(DUMP_HEADING);
      // In parts, since a whole volume makes more text than a string can hold.
      for (let start = 0; start < bytes.length; start += 0x10000) {
        const offsets = Array.from(
          { length: Math.ceil(Math.min(0x10000, bytes.length - start) / width) },
          (_, index) => start + index * width,
        );
        print(offsets.map((offset) => row(bytes.subarray(offset, offset + width), offset).trimEnd()));
      }
    }
  },
};

export const cmp: Subcommand = {
  summary: 'Compare two files',
  help: 'FILE FILE\n\nThe status is 1 if they differ.\n\nExample: ferrite disk cmp hello work.dsk,CMDS/hello',

  run(args, { files }) {
    const names = new Options(args, {}).require('two files', 2, 2);
    const [first, second] = names.map((name) => files.read(name));
    const compared = Math.min(first.length, second.length);
    let different = 0;
    for (let offset = 0; offset < compared; offset++) {
      if (first[offset] === second[offset]) continue;
      if (different++ === 0) print(['Differences', 'byte      #1 #2', '========= == ==']);
      print(`${hex(offset, 8)}  ${hex(first[offset], 2)} ${hex(second[offset], 2)}`.toLowerCase());
    }
    print(['', `Bytes compared:  ${compared}`, `Bytes different: ${different}`]);
    if (first.length !== second.length) print(`${names[Number(second.length > first.length)]} is longer`);
    return Number(different > 0 || first.length !== second.length);
  },
};

export const ident: Subcommand = {
  summary: 'Describe modules',
  help: '[-s] FILE...\n\n  -s  one line each\n\nExample: ferrite disk ident -s boot.dsk,OS9Boot',

  run(args, { files, json }) {
    const options = new Options(args, { '-s': 'flag' });
    const names = options.require('a file of modules', 1);
    if (!json) return identTool.run(args, toolHost(files));
    printJson(
      names.flatMap((name) => readModules(files.read(name), name)).map((module) => ({ ...module, bytes: undefined })),
    );
  },
};

export const modbust: Subcommand = {
  summary: 'Write each module of a file to a file of its own',
  help: 'FILE...\n\nThey go in the current folder.\n\nExample: ferrite disk modbust boot.dsk,OS9Boot',

  run(args, { files }) {
    for (const file of new Options(args, {}).require('a file of modules', 1)) {
      for (const { name, bytes } of readModules(files.read(file), file)) {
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
