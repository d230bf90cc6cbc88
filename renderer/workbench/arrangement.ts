// How the window is shared out for each job. The window has five zones, each of which is a pane of tabs:
//
//   +-------+----------+------+
//   |       | centre   |      |     The thing in use is in the centre, and gets the room. Any other zone is
//   | files | output   | side |     there only while it has something to show for the job.
//   |       | timeline |      |
//   +-------+----------+------+

/** The job follows from the tab in front. `reading` is the welcome page or the manual. */
export type Job = 'reading' | 'writing' | 'disks' | 'machine' | 'debugging';

export const ZONES = ['files', 'centre', 'output', 'timeline', 'side'] as const;
export type Zone = (typeof ZONES)[number];
/** The zones that have a width or a height of their own. The centre takes what they leave. */
export type EdgeZone = Exclude<Zone, 'centre'>;

export interface Size {
  width: number;
  height: number;
}

/** A pane of this size shows a terminal of 80 by 24 in type of the usual size. */
const TERMINAL: Size = { width: 660, height: 470 };
const MIN_EDITOR_HEIGHT = 280;
const TIMELINE_HEIGHT = 60;
const SHORT_SCREEN_SHARE = 0.6;

/** A length that is a share of the window's, within bounds in pixels. */
interface Share {
  share: number;
  min: number;
  max: number;
}

const FILES: Share = { share: 0.14, min: 180, max: 280 };
const OUTPUT: Share = { share: 0.28, min: 170, max: 300 };
const NARROW_SIDE: Share = { share: 0.22, min: 290, max: 400 };
const SIDE: Record<Job, Share> = {
  reading: NARROW_SIDE,
  disks: NARROW_SIDE,
  machine: NARROW_SIDE,
  writing: { share: 0.28, min: 280, max: 560 },
  debugging: { share: 0.26, min: 320, max: 440 },
};

function lengthOf({ share, min, max }: Share, whole: number): number {
  return Math.round(Math.min(max, Math.max(min, whole * share)));
}

/** Whether a whole terminal can stand under the editor, and leave that enough room. */
export function terminalFitsBelow({ height }: Size): boolean {
  return height - TERMINAL.height >= MIN_EDITOR_HEIGHT;
}

/** What the output zone has in front: lines of text, a terminal that is in use, or a machine's own screen. */
export type OutputUse = 'lines' | 'terminal' | 'screen';

/** A screen can be drawn at any size, so in a short window it shares the height with the editor. */
function outputHeight(use: OutputUse, window: Size, timeline: number): number {
  const height = window.height - timeline;
  if (use !== 'lines' && terminalFitsBelow({ ...window, height })) return TERMINAL.height;
  return use === 'screen' ? Math.round(height * SHORT_SCREEN_SHARE) : lengthOf(OUTPUT, window.height);
}

/** Gives the widths of the files and the side, and the heights of the output and the timeline. */
export function sizesFor(job: Job, window: Size, outputUse: OutputUse): Record<EdgeZone, number> {
  const timeline = job === 'debugging' ? TIMELINE_HEIGHT : 0;
  return {
    files: lengthOf(FILES, window.width),
    side: lengthOf(SIDE[job], window.width),
    output: outputHeight(outputUse, window, timeline),
    timeline: TIMELINE_HEIGHT,
  };
}

/** In a narrow window the files give way to a terminal's 80 columns. */
export function hasRoomForFiles(job: Job, window: Size): boolean {
  if (job !== 'machine' && job !== 'debugging') return true;
  return window.width - lengthOf(FILES, window.width) - lengthOf(SIDE[job], window.width) >= TERMINAL.width;
}
