import fs from 'node:fs';
import path from 'node:path';
import { manyFiles } from './many-files';
import { command, FERRITE, ferrite, inTurns, inWork, peer, report, ROOT, timed } from './measuring';

export const PROGRAMS = path.join(ROOT, 'test', 'bench', 'programs');
const SEED = 1983;

/** Runs each of Microware's passes as a guest, in one shell. `tools` holds its Cmds and Lib. */
function withMicroware(tools: string, sources: string[], output: string) {
  const stems = sources.map((source) => path.basename(source, '.c'));
  const steps = stems.flatMap((stem, index) => [
    `c.prep ${stem}.c >-t.m`,
    'c.pass1 t.m -o=t.i',
    'c.pass2 t.i -o=t.a',
    'c.opt t.a t.o',
    `c.asm t.o -o=o${index}`,
    'del t.i t.a t.o',
  ]);
  fs.writeFileSync(
    inWork('script'),
    [
      ...steps,
      `c.link /mw/lib/cstart.r ${stems.map((_, index) => `o${index}`).join(' ')} -l=/mw/lib/clib.l -o=/host/${output}`,
    ].join('\r'),
  );
  return () =>
    command(process.execPath, [FERRITE, 'shell', '--mount', `/mw=${tools}`, '--exec-dir', '/mw/cmds', '-c', 'script']);
}

const writeForOs9 = (name: string, text: string) => fs.writeFileSync(inWork(name), text.replace(/\r?\n/g, '\r'));

function measured(module: string) {
  const output = ferrite('run', '--stats', 'stats.json', module);
  return {
    output,
    cycles: JSON.parse(fs.readFileSync(inWork('stats.json'), 'utf8')).cycles,
    bytes: fs.statSync(inWork(module)).size,
  };
}

export function compiler() {
  const tools = peer('MICROWARE');
  for (const name of fs.readdirSync(PROGRAMS)) {
    writeForOs9(name, fs.readFileSync(path.join(PROGRAMS, name), 'utf8'));
    ferrite('cc', name, '-f=ours');
    if (tools) withMicroware(tools, [name], `${path.parse(name).name}.mw`)();
    else ferrite('cc', '-o', name, `-f=${path.parse(name).name}.mw`);
    const [ours, theirs] = [measured('ours'), measured(`${path.parse(name).name}.mw`)];
    if (ours.output !== theirs.output) throw new Error(`${name} prints ${ours.output}, and not ${theirs.output}`);
    for (const unit of ['cycles', 'bytes'] as const)
      report(name, ours[unit], [tools ? "Microware's" : 'not optimised', theirs[unit]], unit);
  }
  largeProgram(tools);
}

function largeProgram(tools: string | undefined) {
  const { files, output } = manyFiles(SEED);
  for (const [name, text] of Object.entries(files)) writeForOs9(name, text);
  const sources = Object.keys(files).filter((name) => name.endsWith('.c'));
  const [ours, theirs] = inTurns(
    5,
    timed(() => ferrite('cc', ...sources, '-f=stages')),
    timed(() => tools && withMicroware(tools, sources, 'stages.mw')()),
  );
  for (const module of tools ? ['stages', 'stages.mw'] : ['stages']) {
    const printed = ferrite('run', module);
    if (printed !== output) throw new Error(`${module} prints ${printed}, and not ${output}`);
  }
  const lines = Object.values(files).join('').split('\n').length - 1;
  const what = `building ${sources.length} files, ${lines} lines`;
  report(what, ours, tools ? ["Microware's passes as guests", theirs] : undefined);
}
