// What drawing a Color Computer's picture costs, as a share of one core at 60 frames a second.
import { stillMachine } from '../support/video';
import { gimeWrites, PATTERN_FRAMES, PATTERN_TRACK, vdgWrites, type Write } from '../support/video-cases';
import { best, report } from './measuring';

const FRAMES = 60;
const MODES: [machine: string, writes: Write[]][] = [
  ['coco3', gimeWrites({ resolution: 0x7e })],
  ['coco3', gimeWrites({ mode: 3, resolution: 0x75 })],
  ['coco2', vdgWrites(0x00, 0)],
  ['coco2', vdgWrites(0xf8, 6)],
];

export function video() {
  for (const [machine, writes] of MODES) {
    const { display, set, runFrames } = stillMachine({ machine }, PATTERN_TRACK);
    runFrames(PATTERN_FRAMES);
    set(writes);
    for (const isChanging of [true, false]) {
      const second = () => {
        for (let frame = 0; frame < FRAMES; frame++) {
          // Moving the screen's start, in the GIME and in the SAM, changes every line.
          if (isChanging)
            set([
              [0xff9e, frame],
              [0xffc6 + (frame % 2), 0],
            ]);
          display.picture();
        }
      };
      const what = `${display.mode()}, ${isChanging ? 'all new in every frame' : 'unchanged'}`;
      report(what, best(second, { runs: 30 }) / 10, undefined, '% of a core');
    }
  }
}
