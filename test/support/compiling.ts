// Compiles, links and runs C for the tests, all in memory. The source is always called t.c, and the program t.
import { assembleCompiled, compile, type CompileOptions } from '@core/toolchains/os9/cc/compile';
import { link } from '@core/toolchains/os9/link/link';
import { builtInUnits, C_LIBRARY, C_START } from '@core/toolchains/os9/sdk/sdk';
import { made } from './assembling';
import { memoryFiles, NOW } from './files';
import { Guest, type GuestOptions } from './guest';

/** `others` has the text of any further files, such as headers, by name. */
type Options = CompileOptions & { others?: Record<string, string> };

const start = builtInUnits(C_START);
const library = builtInUnits(C_LIBRARY);

/** Compiles a source, and returns the result even if that has errors. */
export const compiled = (source: string | Uint8Array, { others, ...options }: Options = {}) =>
  compile('t.c', { ...options, files: memoryFiles({ 't.c': source, ...others }), folder: '.' });

/** Compiles and assembles a source that must be free of errors. */
export function objectOf(source: string, options: Options = {}) {
  const lines = made(compiled(source, options), 'lines');
  return {
    file: 't.c',
    rof: made(assembleCompiled('t.c', lines, { files: memoryFiles({}), folder: '.', now: NOW }), 'rof'),
  };
}

/** Makes a program module, linked with the start-up code and the C library. */
export function cProgram(source: string, options: Options = {}) {
  const linked = link({ name: 't', objects: [...start, objectOf(source, options)], libraries: [library] });
  return { name: 't', bytes: made(linked, 'result').module };
}

/** Builds a program, and runs it to its end. */
export const runC = (source: string, { input, ...options }: Options & GuestOptions & { input?: string } = {}) =>
  new Guest(cProgram(source, options), options).finish(input);
