import { ADDRESS_SPACE, createCpu } from './cpu';
import { decode } from './disassembler';
import { execute } from './execute.generated';

let scratch: Uint8Array | undefined;

/** The cycles of one instruction, as the CPU itself counts them. A long branch may take one more. */
export function cyclesOf(bytes: Uint8Array): number | undefined {
  const decoded = decode(bytes, 0, '6309');
  if (decoded?.length !== bytes.length) return undefined;
  const { mode, cycles } = decoded.instruction;
  if (mode !== 'indexed' && mode !== 'registerList') return cycles;
  const cpu = createCpu();
  (scratch ??= new Uint8Array(ADDRESS_SPACE)).set(bytes);
  return execute(cpu, scratch, 1) === 'illegal' ? cycles : cpu.cycles;
}
