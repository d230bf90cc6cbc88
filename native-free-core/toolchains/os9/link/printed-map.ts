import { hex } from '../../../common/format';
import type { Area } from '../../../formats/os9/rof';
import type { Layout } from './layout';
import { LINKER_NAMES } from './selection';

const lowerHex = (value: number, digits: number): string => hex(value & 0xffff, digits).toLowerCase();
const NAME_WIDTH = 16;

function columns({ code, idat, udat, idpd, udpd }: Record<Area, number>): string {
  return (
    `${lowerHex(code, 4)} ${lowerHex(idat, 4)} ${lowerHex(udat, 4)} ${lowerHex(idpd, 2)}`.padEnd(17) +
    ` ${lowerHex(udpd, 2).padStart(4)}`
  );
}

/** The linkage map in the original's layout. */
export function printMap(
  { units, sizes, symbols, commons }: Layout,
  name: string,
  file: string,
  withSymbols: boolean,
): string[] {
  const symbolRow = (symbol: string): string =>
    `     ${symbol.padEnd(9)} ${symbols.get(symbol)?.kind ?? ''} ${lowerHex(symbols.get(symbol)?.value ?? 0, 4)}`;
  const rows = units.flatMap(({ rof, file, bases }, index) => {
    const names = [...(index === 0 ? LINKER_NAMES : []), ...rof.globals.map((symbol) => symbol.name).reverse()];
    return [`${rof.name.padEnd(NAME_WIDTH)} ${columns(bases)} ${file}`, ...(withSymbols ? names.map(symbolRow) : [])];
  });
  const indent = ' '.repeat(NAME_WIDTH + 1);
  const commonRows = commons.size > 0 ? ['Common blocks:', ...[...commons.keys()].map(symbolRow)] : [];
  return [
    `Linkage map for ${name}  File - ${file}`,
    '',
    'Section          Code IDat UDat IDpD UDpD File',
    '',
    ...rows,
    ...commonRows,
    `${indent}---- ---- ---- --`,
    indent +
      columns({ ...sizes, udat: [...commons.values()].reduce((sum, { size }) => sum + size, sizes.udat) }).replace(
        / {3}(?=\w+$)/,
        '  ',
      ),
  ];
}
