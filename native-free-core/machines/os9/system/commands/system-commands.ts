import { hex, inColumns } from '../../../../common/format';
import type { Table } from '../../../../common/devices';
import { dateBytes, formatDate } from '../../../../formats/os9/dates';
import { Os9Error } from '../../../../formats/os9/errors';
import { DeviceClass, SCF_OPTIONS, type ScfOption } from '../../../../formats/os9/requests';
import { moduleTable, processTable } from '../../kernel/inspect';
import { pathOf, StandardPath } from '../../kernel/io/path-table';
import { parsePathlist } from '../../kernel/io/pathlist';
import { sayLines, sayVerbatim, type Step } from '../steps';
import { parseWords, type Commands } from './command';

const SWITCHES: Record<string, ScfOption> = {
  upc: 'UPC',
  bsb: 'BSO',
  bsl: 'DLO',
  echo: 'EKO',
  lf: 'ALF',
  pause: 'PAU',
};
const COUNTS: Record<string, ScfOption> = { null: 'NUL', pag: 'PAG' };
const KEYS: Record<string, ScfOption> = {
  bsp: 'BSP',
  del: 'DEL',
  eor: 'EOR',
  eof: 'EOF',
  reprint: 'RPR',
  dup: 'DUP',
  psc: 'PSC',
  abort: 'INT',
  quit: 'QUT',
  bse: 'BSE',
  bell: 'OVF',
  xon: 'XON',
  xoff: 'XOFF',
};

const offsetOf = (option: ScfOption): number => SCF_OPTIONS[option][0];
/** `bsl` is on when its byte is 0. */
const switchValue = (word: string, on: boolean): number => Number(on !== (word === 'bsl'));

function printed({ columns, rows }: Table): Step[] {
  const widths = columns.map((title, index) => Math.max(title.length, ...rows.map((row) => row[index].length)));
  return [
    sayLines(
      [columns, widths.map((width) => '-'.repeat(width)), ...rows].map((row) =>
        row.map((cell, index) => cell.padEnd(widths[index])).join('  '),
      ),
    ),
  ];
}

function setMode(options: Uint8Array, setting: string): void {
  const [, minus, word, value = ''] = /^(-?)(\w*)(?:=([\da-f]{1,3}))?$/.exec(setting.toLowerCase()) ?? [];
  const number = parseInt(value, Object.hasOwn(COUNTS, word) ? 10 : 16);
  if (Object.hasOwn(SWITCHES, word))
    options[offsetOf(SWITCHES[word])] = value === '' ? switchValue(word, minus === '') : number;
  else if (Object.hasOwn({ ...COUNTS, ...KEYS }, word) && number <= 0xff)
    options[offsetOf({ ...COUNTS, ...KEYS }[word])] = number;
  else throw new Os9Error('IllArg', `"${setting}" is no setting`);
}

export const SYSTEM_COMMANDS: Commands = {
  echo: { usage: 'echo TEXT: print the text', run: ({ text }) => [sayVerbatim(`${text}\n`)] },
  procs: { usage: 'procs: list the processes', run: ({ files }) => printed(processTable(files.kernel)) },

  mdir: {
    usage: 'mdir [e]: list the modules in memory; e in full',
    run({ words, files: { kernel } }) {
      if (parseWords(words, 'e', 0, true).flags.has('e')) return printed(moduleTable(kernel));
      return [
        sayLines([
          '',
          ' Module Directory',
          ...inColumns(
            kernel.modules.modules.map(({ name }) => name),
            kernel.setup.port.screenSize().columns,
          ),
        ]),
      ];
    },
  },

  load: {
    usage: 'load FILE...: load modules, and keep them in memory',
    run({ words, files: { kernel, process } }) {
      for (const path of parseWords(words, '', 1).operands)
        kernel.modules.link(kernel.loader.load(process, parsePathlist(path), 0));
    },
  },

  link: {
    usage: 'link MODULE...: add one to the link count of modules',
    run({ words, files: { kernel, process } }) {
      for (const name of parseWords(words, '', 1).operands)
        kernel.modules.link(kernel.loader.find(process, name, 0) ?? notInMemory(name));
    },
  },

  unlink: {
    usage: 'unlink MODULE...: take one from the link count of modules; at 0 they leave memory',
    run({ words, files: { kernel } }) {
      for (const name of parseWords(words, '', 1).operands)
        kernel.modules.unlink(kernel.modules.find(name) ?? notInMemory(name));
    },
  },

  date: {
    usage: 'date [t]: print the date; t with the time',
    run({ words, files: { kernel } }) {
      const { date } = kernel.clock;
      const day = date.toLocaleDateString('en-US', { month: 'long', day: '2-digit', year: 'numeric' });
      return [
        sayLines([
          parseWords(words, 't', 0, true).flags.has('t')
            ? `${day}  ${formatDate(dateBytes(date, 6)).split(' ')[1]}`
            : day,
        ]),
      ];
    },
  },

  sleep: {
    usage: 'sleep TICKS: wait; there are 60 ticks in a second',
    run({ words }) {
      if (!/^\d+$/.test(words.at(0) ?? '')) throw new Os9Error('IllArg', 'a number of ticks is missing');
      return [{ kind: 'sleep', ticks: Number(words[0]) }];
    },
  },

  tmode: {
    usage: "tmode [.PATH] [echo -echo pause -pause upc lf pag=N eof=XX ...]: show or change a terminal's options",
    run({ words, files: { process } }) {
      const numbered = /^\.\d+$/.test(words.at(0) ?? '');
      const { options, name } = pathOf(process, numbered ? Number(words[0].slice(1)) : StandardPath.input);
      if (options[offsetOf('DTP')] !== DeviceClass.SCF) throw new Os9Error('BMode', `${name} is not a terminal`);
      const settings = words.slice(Number(numbered));
      for (const setting of settings) setMode(options, setting);
      if (settings.length > 0) return [];
      const keys = Object.entries(KEYS).map(([word, option]) => `${word}=${hex(options[offsetOf(option)], 2)}`);
      const switches = Object.entries(SWITCHES).map(([word, option]) =>
        Number(options[offsetOf(option)] !== 0) === switchValue(word, true) ? word : `-${word}`,
      );
      const counts = Object.entries(COUNTS).map(([word, option]) => `${word}=${options[offsetOf(option)]}`);
      return [
        sayLines([name, [...switches, ...counts].join(' '), keys.slice(0, 7).join(' '), keys.slice(7).join(' ')]),
      ];
    },
  },
};

function notInMemory(name: string): never {
  throw new Os9Error('MNF', `the module ${name} is not in memory`);
}
