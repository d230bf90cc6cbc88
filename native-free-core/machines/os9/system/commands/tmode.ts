// The built-in `tmode`, which shows and changes a terminal path's options, as Unix's `stty` does. The tables here give
// the command's word for each option; kernel/io/terminal.ts says what the options mean.
import { hex } from '../../../../common/format';
import { Os9Error } from '../../../../formats/os9/errors';
import { DeviceClass, SCF_OPTIONS, type ScfOption } from '../../../../formats/os9/requests';
import { pathOf, StandardPath } from '../../kernel/io/path-table';
import { sayLines, type Step } from '../steps';
import type { Invocation } from './command';

/** These options are turned on by their word, as in `echo`, and off by a minus, as in `-echo`. */
const SWITCHES: Record<string, ScfOption> = {
  upc: 'UPC',
  bsb: 'BSO',
  bsl: 'DLO',
  echo: 'EKO',
  lf: 'ALF',
  pause: 'PAU',
};
/** This one switch is on when its byte is 0. */
const INVERTED_SWITCH = 'bsl';

/** These options take a decimal number, as in `pag=24`. */
const COUNTS: Record<string, ScfOption> = { null: 'NUL', pag: 'PAG' };

/** These options take a character's code in hexadecimal, as in `eof=1B`. */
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
const KEYS_ON_FIRST_LINE = 7;

const offsetOf = (option: ScfOption): number => SCF_OPTIONS[option][0];

export function tmode({ words, files: { process } }: Invocation): Step[] {
  // A first word such as `.1` gives the number of the path.
  const namesPath = /^\.\d+$/.test(words.at(0) ?? '');
  const pathNumber = namesPath ? Number(words[0].slice(1)) : StandardPath.input;
  const settings = namesPath ? words.slice(1) : words;

  const { options, name } = pathOf(process, pathNumber);
  if (options[offsetOf('DTP')] !== DeviceClass.SCF) throw new Os9Error('BMode', `${name} is not a terminal`);
  if (settings.length === 0) return [sayLines([name, ...describeOptions(options)])];
  for (const setting of settings) applySetting(options, setting);
  return [];
}

function applySetting(options: Uint8Array, setting: string): void {
  const [, minus, word, digits = ''] = /^(-?)(\w*)(?:=([\da-f]{1,3}))?$/.exec(setting.toLowerCase()) ?? [];
  const value = parseInt(digits, Object.hasOwn(COUNTS, word) ? 10 : 16);
  const numericOptions = { ...COUNTS, ...KEYS };
  if (Object.hasOwn(SWITCHES, word)) {
    options[offsetOf(SWITCHES[word])] = digits === '' ? switchByte(word, minus === '') : value;
  } else if (Object.hasOwn(numericOptions, word) && value <= 0xff) {
    options[offsetOf(numericOptions[word])] = value;
  } else {
    throw new Os9Error('IllArg', `"${setting}" is no setting`);
  }
}

function switchByte(word: string, isOn: boolean): number {
  return Number(word === INVERTED_SWITCH ? !isOn : isOn);
}

function describeOptions(options: Uint8Array): string[] {
  const switches = Object.entries(SWITCHES).map(([word, option]) => {
    const byte = options[offsetOf(option)];
    const isOn = word === INVERTED_SWITCH ? byte === 0 : byte !== 0;
    return isOn ? word : `-${word}`;
  });
  const counts = Object.entries(COUNTS).map(([word, option]) => `${word}=${options[offsetOf(option)]}`);
  const keys = Object.entries(KEYS).map(([word, option]) => `${word}=${hex(options[offsetOf(option)], 2)}`);
  const lines = [[...switches, ...counts], keys.slice(0, KEYS_ON_FIRST_LINE), keys.slice(KEYS_ON_FIRST_LINE)];
  return lines.map((line) => line.join(' '));
}
