import { formatDiagnostic, type Diagnostic } from '@core/common/diagnostics';
import { assembleAbsolute } from '@core/toolchains/os9/asm/absolute/absolute';
import { assembleRelocatable } from '@core/toolchains/os9/asm/rma/rma';
import { memoryFiles, NOW } from './files';

type Files = Record<string, string | Uint8Array>;

const request = (name: string, source: string | Uint8Array, others: Files) => ({
  sources: [name],
  files: memoryFiles({ [name]: source, ...others }),
  folder: '.',
  now: NOW,
});

export const rma = (source: string | Uint8Array, others: Files = {}) =>
  assembleRelocatable(request('main.a', source, others));
export const asm = (source: string | Uint8Array, others: Files = {}, format: 'os9' | 'raw' = 'raw') =>
  assembleAbsolute({ ...request('main.asm', source, others), format });

export const psect = (body: string, name = 'unit') => ` psect ${name},0,0,0,0,0\n${body}\n endsect\n`;
export const mainline = (body: string) => ` psect main,$11,$81,1,256,start\nstart\n${body}\n endsect\n`;
export const messages = ({ diagnostics }: { diagnostics: Diagnostic[] }) =>
  diagnostics.map(formatDiagnostic).join('\n');

/** The result of a tool that must have succeeded. */
export function made<Result extends { diagnostics: Diagnostic[] }, Key extends keyof Result>(result: Result, key: Key) {
  if (!result[key]) throw new Error(messages(result));
  return result[key];
}
