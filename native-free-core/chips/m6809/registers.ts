// The CPU's registers by name, as a debugger shows and changes them.
import type { Register } from '../../common/processor';
import { getD, getW, setD, setW, type Cpu } from './cpu';
import type { Processor } from './instructions';

type Name = 'd' | 'w' | 'x' | 'y' | 'u' | 's' | 'pc' | 'v' | 'a' | 'b' | 'e' | 'f' | 'dp' | 'cc' | 'md';

const NAMES: Record<Processor, readonly Name[]> = {
  '6809': ['d', 'x', 'y', 'u', 's', 'pc', 'a', 'b', 'dp', 'cc'],
  '6309': ['d', 'w', 'x', 'y', 'u', 's', 'pc', 'v', 'a', 'b', 'e', 'f', 'dp', 'cc', 'md'],
};
const BYTE_REGISTERS: readonly Name[] = ['a', 'b', 'e', 'f', 'dp', 'cc', 'md'];

/**
 * A letter for each bit, the highest first. MD's are division by zero, illegal instruction, FIRQ's frame and native
 * mode.
 */
const FLAG_LETTERS: Partial<Record<Name, string>> = { cc: 'EFHINZVC', md: 'DI----FN' };

const bitsOf = (name: Name): number => (BYTE_REGISTERS.includes(name) ? 8 : 16);

function valueOf(cpu: Cpu, name: Name): number {
  if (name === 'd') return getD(cpu);
  if (name === 'w') return getW(cpu);
  return cpu[name];
}

export function registersOf(cpu: Cpu, processor: Processor): Register[] {
  return NAMES[processor].map((name) => ({
    name,
    value: valueOf(cpu, name),
    bits: bitsOf(name),
    flags: FLAG_LETTERS[name],
  }));
}

/** Cuts the value to the register's width. A name that the processor does not have changes nothing. */
export function setRegister(cpu: Cpu, processor: Processor, wanted: string, value: number): void {
  const name = NAMES[processor].find((known) => known === wanted);
  if (name === undefined) return;
  if (name === 'd') setD(cpu, value);
  else if (name === 'w') setW(cpu, value);
  else cpu[name] = value & ((1 << bitsOf(name)) - 1);
}
