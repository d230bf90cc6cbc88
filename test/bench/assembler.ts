import fs from 'node:fs';
import { asm, made, psect, rma } from '../support/assembling';
import { best, command, ferrite, inTurns, inWork, peer, report, timed } from './measuring';

/** Ten lines a block, with labels, forward references, expressions and comments. */
export function source(lines: number) {
  const block = (n: number) => `* block ${n}
n${n} equ ${n % 100}+1
l${n} lda #n${n} load it
 ldx 2,s
 bne m${n}
 addd ,x++
m${n} pshs a,b,x
 std <n${n}*2
 tfr d,y
 rts
`;
  return Array.from({ length: lines / 10 }, (_, n) => block(n)).join('');
}

export function assembler() {
  const [small, large] = [source(25_000), source(250_000)];
  fs.writeFileSync(inWork('big.asm'), small);
  const lwasm = peer('LWASM');
  const baseline: [string, number] | undefined = lwasm
    ? ['lwasm', best(() => command(lwasm, ['--raw', '--pragma=forwardrefmax', '-obig', 'big.asm']))]
    : undefined;
  const absolute = best(() => made(asm(small), 'output'), { runs: 15 });
  const [tenth, whole] = inTurns(
    30,
    ...[source(2500), small].map((text) => timed(() => made(rma(psect(text)), 'rof'))),
  );
  report('rma, 25,000 lines', whole, baseline);
  report('rma, 25,000 lines', whole, ['2,500 lines', tenth]);
  report('asm, 25,000 lines', absolute, baseline);
  const whileStarting = (text: string) => {
    fs.writeFileSync(inWork('big.asm'), text);
    return best(() => ferrite('asm', '--format=raw', '-obig', 'big.asm'));
  };
  report('the asm command, 250,000 lines', whileStarting(large), ['25,000 lines', whileStarting(small)]);
  // No psect can hold this much code.
  report(
    'asm, 250,000 lines',
    best(() => made(asm(large), 'output')),
    ['25,000 lines', absolute],
  );
}
