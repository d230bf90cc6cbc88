import fs from 'node:fs';
import path from 'node:path';
import { command, FERRITE, ferrite, inTurns, inWork, peer, report, ROOT, timed } from './measuring';

export const PROGRAMS = path.join(ROOT, 'test', 'bench', 'programs');

/** Runs each of Microware's passes as a guest, in one shell. `tools` holds its Cmds and Lib. */
function withMicroware(tools: string, sources: string[], output: string, options = '') {
  const stems = sources.map((source) => path.basename(source, '.c'));
  const steps = stems.flatMap((stem, index) => [
    `c.prep ${options} ${stem}.c >-t.m`,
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

const copyForOs9 = (file: string) =>
  fs.writeFileSync(inWork(path.basename(file)), fs.readFileSync(file, 'latin1').replace(/\r?\n/g, '\r'), 'latin1');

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
    copyForOs9(path.join(PROGRAMS, name));
    ferrite('cc', name, '-f=ours');
    if (tools) withMicroware(tools, [name], `${path.parse(name).name}.mw`)();
    else ferrite('cc', '-o', name, `-f=${path.parse(name).name}.mw`);
    const [ours, theirs] = [measured('ours'), measured(`${path.parse(name).name}.mw`)];
    if (ours.output !== theirs.output) throw new Error(`${name} prints ${ours.output}, and not ${theirs.output}`);
    for (const unit of ['cycles', 'bytes'] as const)
      report(name, ours[unit], [tools ? "Microware's" : 'not optimised', theirs[unit]], unit);
  }

  const folder = peer('UEMACS');
  if (!folder) return;
  const names = fs.readdirSync(folder).filter((name) => /\.[ch]$/.test(name) && name !== 'uecoco.c');
  for (const name of names) copyForOs9(path.join(folder, name));
  const sources = names.filter((name) => name.endsWith('.c'));
  const [ours, theirs] = inTurns(
    3,
    timed(() => ferrite('cc', '-dOS9', '-dVT52', ...sources, '-f=umacs')),
    timed(() => tools && withMicroware(tools, sources, 'umacs.mw', '-dOS9 -dVT52')()),
  );
  report(`uemacs, ${sources.length} files`, ours, tools ? ["Microware's passes as guests", theirs] : undefined);
}
