import fs from 'node:fs';
import { ADDRESS_SPACE, createCpu } from '@core/chips/m6809/cpu';
import { execute } from '@core/chips/m6809/execute';
import { asm, made } from '../support/assembling';
import { cProgram } from '../support/compiling';
import { Guest } from '../support/guest';
import { PROGRAMS } from './compiler';
import { command, inTurns, inWork, peer, report, timed } from './measuring';

const CYCLES = 4e8;
const SLICE = 5e5;
const [START, RESET_VECTOR] = [0xff00, 0xfffe];

function image(memory: Uint8Array, code: string) {
  memory.set(made(asm(code), 'output'), START);
  memory.set([START >> 8, START & 0xff], RESET_VECTOR);
  return memory;
}

/** A process as it is when it starts, with a main that makes no request and never ends. */
function compiled(name: string) {
  const source = fs
    .readFileSync(`${PROGRAMS}/${name}`, 'utf8')
    .replace('main()', 'work()')
    .replace(/printf\((.*)\);/, 'result = ($1);');
  const [process] = new Guest(cProgram(`int result;\n${source}\nmain() { for (;;) work(); }`)).machine.processors();
  const loads = process
    .registers()
    .filter(({ name }) => /^[dxyus]$/.test(name))
    .map(({ name, value }) => ` ld${name} #${value}\n`);
  return image(
    Uint8Array.from({ length: ADDRESS_SPACE }, (_, address) => process.read(address)!),
    `${loads.join('')} jmp >${process.pc}\n`,
  );
}

export function cpu() {
  const vecx = peer('VECX');
  const loop = 'again ldx #$1000\n ldb #200\nmore lda ,x\n adda #3\n sta ,x+\n decb\n bne more\n bra again\n';
  const images = {
    'a small loop': image(new Uint8Array(ADDRESS_SPACE), loop),
    'matrix.c': compiled('matrix.c'),
    'text.c': compiled('text.c'),
  };
  for (const [name, memory] of Object.entries(images)) {
    fs.writeFileSync(inWork('memory'), memory);
    const [ours, theirs] = inTurns(
      10,
      timed(() => {
        const [state, bytes] = [Object.assign(createCpu(), { pc: START }), memory.slice()];
        for (let done = 0; done < CYCLES; done += SLICE)
          if (execute(state, bytes, SLICE) !== 'budget') throw new Error(`${name} stopped`);
      }),
      timed(() => vecx && command(vecx, ['memory', String(CYCLES)])),
    ).map((milliseconds) => CYCLES / 1000 / milliseconds);
    report(name, ours, vecx ? ['vecx', theirs] : undefined, 'MHz');
  }
}
