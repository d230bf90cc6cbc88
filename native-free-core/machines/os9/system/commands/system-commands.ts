// The built-in commands that concern processes, modules, the clock and the terminal. command.ts has the contract.
//
// A module is OS-9's unit of code or data in memory. Each has a link count of its users, and leaves memory when that
// falls to 0, so `load` and `link` keep a module in memory and `unlink` lets it go.
import type { Table } from '../../../../common/devices';
import { inColumns } from '../../../../common/format';
import { dateBytes, formatDate } from '../../../../formats/os9/dates';
import { Os9Error } from '../../../../formats/os9/errors';
import { parsePathlist } from '../../../../formats/os9/pathlist';
import { moduleTable, processTable } from '../../kernel/inspect';
import { ANY_MODULE_TYPE } from '../modules';
import { sayLines, sayVerbatim, type Step } from '../steps';
import { parseWords, type Commands, type Invocation } from './command';
import { tmode } from './tmode';

/** A whole date is a year, month, day, hour, minute and second. */
const DATE_AND_TIME_BYTES = 6;

export const SYSTEM_COMMANDS: Commands = {
  echo: { usage: 'echo TEXT: print the text', run: ({ text }) => [sayVerbatim(`${text}\n`)] },
  procs: { usage: 'procs: list the processes', run: ({ files }) => printTable(processTable(files.kernel)) },
  mdir: { usage: 'mdir [e]: list the modules in memory; e in full', run: mdir },
  load: { usage: 'load FILE...: load modules, and keep them in memory', run: load },
  link: { usage: 'link MODULE...: add one to the link count of modules', run: link },
  unlink: { usage: 'unlink MODULE...: take one from the link count of modules; at 0 they leave memory', run: unlink },
  date: { usage: 'date [t]: print the date; t with the time', run: date },
  sleep: { usage: 'sleep TICKS: wait; there are 60 ticks in a second', run: sleep },
  tmode: {
    usage: "tmode [.PATH] [echo -echo pause -pause upc lf pag=N eof=XX ...]: show or change a terminal's options",
    run: tmode,
  },
};

function printTable({ columns, rows }: Table): Step[] {
  const widths = columns.map((title, index) => Math.max(title.length, ...rows.map((row) => row[index].length)));
  const rule = widths.map((width) => '-'.repeat(width));
  const align = (row: readonly string[]): string => row.map((cell, index) => cell.padEnd(widths[index])).join('  ');
  return [sayLines([columns, rule, ...rows].map(align))];
}

function mdir({ words, files: { kernel } }: Invocation): Step[] {
  const { flags } = parseWords(words, { options: 'e', allowsBareOptions: true });
  if (flags.has('e')) return printTable(moduleTable(kernel));
  const names = kernel.modules.modules.map(({ name }) => name);
  return [sayLines(['', ' Module Directory', ...inColumns(names, kernel.setup.port.screenSize().columns)])];
}

function load({ words, files: { kernel, process } }: Invocation): void {
  for (const path of parseWords(words, { minOperands: 1 }).operands) {
    const module = kernel.loader.load(process, parsePathlist(path), ANY_MODULE_TYPE);
    kernel.modules.link(module);
  }
}

function link({ words, files: { kernel, process } }: Invocation): void {
  for (const name of parseWords(words, { minOperands: 1 }).operands) {
    const module = kernel.loader.find(process, name, ANY_MODULE_TYPE);
    if (!module) throw notInMemory(name);
    kernel.modules.link(module);
  }
}

function unlink({ words, files: { kernel } }: Invocation): void {
  for (const name of parseWords(words, { minOperands: 1 }).operands) {
    const module = kernel.modules.find(name);
    if (!module) throw notInMemory(name);
    kernel.modules.unlink(module);
  }
}

function notInMemory(name: string): Os9Error {
  return new Os9Error('MNF', `the module ${name} is not in memory`);
}

function date({ words, files: { kernel } }: Invocation): Step[] {
  const now = kernel.clock.date;
  const day = now.toLocaleDateString('en-US', { month: 'long', day: '2-digit', year: 'numeric' });
  const { flags } = parseWords(words, { options: 't', allowsBareOptions: true });
  if (!flags.has('t')) return [sayLines([day])];
  const [, time] = formatDate(dateBytes(now, DATE_AND_TIME_BYTES)).split(' ');
  return [sayLines([`${day}  ${time}`])];
}

function sleep({ words }: Invocation): Step[] {
  if (!/^\d+$/.test(words.at(0) ?? '')) throw new Os9Error('IllArg', 'a number of ticks is missing');
  return [{ kind: 'sleep', ticks: Number(words[0]) }];
}
