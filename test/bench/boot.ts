// The Color Computer's speed on a boot with nothing drawn, as a multiple of the real machine's, against MAME's.
// BOOT_DISK names a two-sided Level 2 floppy of 80 tracks, and COCO_ROMS a folder with the ROMs that MAME needs.
import fs from 'node:fs';
import { CocoMachine } from '@core/machines/coco/coco-machine';
import { cocoSetup } from '../support/coco';
import { open } from '../support/disks';
import { ferriteUsage, inTurns, inWork, peer, report, usage } from './measuring';

const SLICE_CYCLES = 2_000_000;
const SHORT_SLICE_CYCLES = 30_000;
/** MAME takes about this long, in the machine's own time, from power to the prompt. */
const MAME_SECONDS = 60;
/** MAME takes an image with no header for one-sided. This one says 18 sectors on each of two sides. */
const JVC_HEADER = Buffer.from([18, 2]);

function cpuSeconds(work: () => void) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** Gives the cycle at which the system last did any work before it came to rest at its prompt. */
function cyclesToPrompt(image: Uint8Array) {
  const machine = new CocoMachine(cocoSetup([open(image)], { machine: 'auto' }));
  let lastWork = 0;
  while (machine.activity() !== 'idle') {
    machine.run(SHORT_SLICE_CYCLES);
    if (machine.activity() === 'hurrying') lastWork = machine.statistics().cycles ?? 0;
  }
  return lastWork;
}

function timesReal(image: Uint8Array, cycles: number) {
  const machine = new CocoMachine(cocoSetup([open(image)], { machine: 'auto' }));
  const left = () => cycles - (machine.statistics().cycles ?? 0);
  const seconds = cpuSeconds(() => {
    while (left() > 0) machine.run(Math.min(SLICE_CYCLES, left()));
  });
  return (machine.statistics().microseconds ?? 0) / 1e6 / seconds;
}

/** MAME's own start is measured by a run of one second, and taken off. */
function mameTimesReal(mame: string, roms: string, image: Uint8Array) {
  fs.writeFileSync(inWork('mame.dsk'), image.length % 256 === 0 ? Buffer.concat([JVC_HEADER, image]) : image);
  // MAME 0.251 reads memory that it has not set, and boots only if the C library fills that with zeros.
  Object.assign(process.env, { MALLOC_PERTURB_: '255', GLIBC_TUNABLES: 'glibc.malloc.tcache_count=0' });
  const machine = ['coco3', '-rompath', roms, '-ext:fdcv11:wd17xx:0', '525qd', '-flop1', 'mame.dsk'];
  const headless = ['-video', 'none', '-sound', 'none', '-nothrottle', '-skip_gameinfo'];
  const typing = ['-autoboot_delay', '3', '-autoboot_command', 'DOS\\n'];
  const cpuFor = (seconds: number) =>
    usage(mame, [...machine, ...headless, ...typing, '-seconds_to_run', String(seconds)], { runs: 2 }).cpu / 1000;
  const speed = (MAME_SECONDS - 1) / (cpuFor(MAME_SECONDS) - cpuFor(1));
  delete process.env.MALLOC_PERTURB_;
  delete process.env.GLIBC_TUNABLES;
  return speed;
}

export function boot() {
  const disk = peer('BOOT_DISK');
  if (!disk) return;
  const mame = peer('MAME');
  const roms = peer('COCO_ROMS');
  const image = fs.readFileSync(disk);
  const theirs = mame && roms ? mameTimesReal(mame, roms, image) : undefined;
  const baseline: [string, number] | undefined = theirs === undefined ? undefined : ['MAME', theirs];

  const cycles = cyclesToPrompt(image);
  const [slowness] = inTurns(10, () => 1 / timesReal(image, cycles));
  report('a boot, once the engine is warm', 1 / slowness, baseline, 'times the real machine');

  fs.writeFileSync(inWork('boot.dsk'), image);
  const cost = (steps: string) => {
    fs.writeFileSync(inWork('steps'), steps);
    const used = ferriteUsage(['boot', '--script', 'steps', '--stats', 'stats', 'boot.dsk'], { runs: 7 });
    const { microseconds } = JSON.parse(fs.readFileSync(inWork('stats'), 'utf8')) as { microseconds: number };
    return { ...used, machineMilliseconds: microseconds / 1000 };
  };
  const whole = cost('idle\n');
  const start = cost('frames 1\n');
  const cold = whole.machineMilliseconds / (whole.cpu - start.cpu);
  report("a boot in a new process, less the command's start", cold, baseline, 'times the real machine');
  const coldByClock = whole.machineMilliseconds / (whole.milliseconds - start.milliseconds);
  report(
    'the same by the clock, as the engine compiles on another core',
    coldByClock,
    baseline,
    'times the real machine',
  );
  report('the whole command, to an idle prompt', whole.milliseconds);
}
