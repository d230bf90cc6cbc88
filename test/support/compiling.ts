import { assembleCompiled, compile, type CompileOptions } from '@core/toolchains/os9/cc/compile';
import { link } from '@core/toolchains/os9/link/link';
import { builtInUnits, C_LIBRARY, C_START } from '@core/toolchains/os9/sdk/sdk';
import { made } from './assembling';
import { memoryFiles, NOW } from './files';
import { Guest, type GuestOptions } from './guest';

type Options = CompileOptions & { others?: Record<string, string> };

const [start, library] = [C_START, C_LIBRARY].map(builtInUnits);

export const compiled = (source: string | Uint8Array, { others, ...options }: Options = {}) =>
  compile('t.c', { ...options, files: memoryFiles({ 't.c': source, ...others }), folder: '.' });

export function objectOf(source: string, options: Options = {}) {
  const lines = made(compiled(source, options), 'lines');
  return {
    file: 't.c',
    rof: made(assembleCompiled('t.c', lines, { files: memoryFiles({}), folder: '.', now: NOW }), 'rof'),
  };
}

export function cProgram(source: string, options: Options = {}) {
  const linked = link({ name: 't', objects: [...start, objectOf(source, options)], libraries: [library] });
  return { name: 't', bytes: made(linked, 'result').module };
}

export const runC = (source: string, { input, ...options }: Options & GuestOptions & { input?: string } = {}) =>
  new Guest(cProgram(source, options), options).finish(input);
