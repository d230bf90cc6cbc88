// Prints the linkage map in the columns of Microware's RLINK. A psect's row gives its base in each area, the indented
// rows give its global names (for `rlink -s`), and the last row gives the size of each area:
//
//   Section          Code IDat UDat IDpD UDpD File
//
//   main             000f 000b 001f 00   05 main.r
//        dpsiz     udpd 000b
//                    ---- ---- ---- --
//                    000c 0014 0008 05  06
import { lowerHex } from '../../../common/format';
import type { Area } from '../../../formats/os9/rof';
import type { Layout } from './layout';
import { LINKER_NAMES } from './selection';

const PSECT_NAME_WIDTH = 16;
const SYMBOL_NAME_WIDTH = 9;

export function printMap(layout: Layout, moduleName: string, outputFile: string, withSymbols: boolean): string[] {
  const lines = [
    `Linkage map for ${moduleName}  File - ${outputFile}`,
    '',
    'Section          Code IDat UDat IDpD UDpD File',
    '',
  ];
  for (const [index, { rof, file, bases }] of layout.units.entries()) {
    const directBase = digits(bases.udpd, 2).padStart(4);
    lines.push(`${rof.name.padEnd(PSECT_NAME_WIDTH)} ${firstColumns(bases)} ${directBase} ${file}`);
    if (!withSymbols) continue;
    // RLINK lists its own names under the first psect, and each psect's names from last to first.
    const linkerNames = index === 0 ? LINKER_NAMES : [];
    const globalNames = rof.globals.map(({ name }) => name).reverse();
    for (const name of [...linkerNames, ...globalNames]) lines.push(symbolRow(layout, name));
  }
  if (layout.commons.size > 0) lines.push('Common blocks:');
  for (const name of layout.commons.keys()) lines.push(symbolRow(layout, name));
  return [...lines, ...totalRows(layout)];
}

function symbolRow({ symbols }: Layout, name: string): string {
  const symbol = symbols.get(name);
  return `     ${name.padEnd(SYMBOL_NAME_WIDTH)} ${symbol?.kind ?? ''} ${digits(symbol?.value ?? 0, 4)}`;
}

function totalRows({ sizes, commons }: Layout): string[] {
  const indent = ' '.repeat(PSECT_NAME_WIDTH + 1);
  // The common blocks count as uninitialised data.
  const udat = [...commons.values()].reduce((sum, { size }) => sum + size, sizes.udat);
  return [`${indent}---- ---- ---- --`, `${indent}${firstColumns({ ...sizes, udat })}  ${digits(sizes.udpd, 2)}`];
}

/** The last column is left to the caller, as RLINK spaces it differently in the totals. */
function firstColumns({ code, idat, udat, idpd }: Record<Area, number>): string {
  return `${digits(code, 4)} ${digits(idat, 4)} ${digits(udat, 4)} ${digits(idpd, 2)}`;
}

function digits(value: number, width: number): string {
  return lowerHex(value & 0xffff, width);
}
