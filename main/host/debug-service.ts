// The debugger's part of the workbench's API. Calls that change something go through `runner.debug`, which shows the
// page the result once the program has paused. Calls that only look are answered at once.
import type { Debugger } from '@core/debugger/debugger';
import { parseExpression } from '@core/debugger/expression';
import { UserError } from '@core/common/user-error';
import type { DebugApi } from './api';
import { unpackImages } from './packed-program';
import type { Runner } from './runner';

/** What the host needs of the debugger, beyond what it passes on from the page. */
export interface DebugService extends DebugApi {
  /** Fresh images replace the earlier ones, from the next start on. Others also go to a machine that is running. */
  addImages(packed: Uint8Array, isFresh: boolean): void;
}

export function debugService(runner: Runner): DebugService {
  const paused = (): Debugger => {
    if (!runner.debugger?.isPaused) throw new UserError('No program is paused in the debugger.');
    return runner.debugger;
  };
  return {
    setBreakpoints(breakpoints) {
      // Breakpoints may be set before there is a debugger, and a bad condition must be refused then too.
      for (const { condition } of breakpoints) if (condition) parseExpression(condition);
      runner.debugger?.setBreakpoints(breakpoints);
      runner.breakpoints = breakpoints;
    },
    addImages(packed, isFresh) {
      if (isFresh) runner.images.clear();
      const added = runner.images.add(unpackImages(packed));
      if (isFresh || !runner.debugged?.feed) return;
      runner.debug((debugging) => {
        for (const image of added) debugging.addImage(image);
      });
    },
    sourceStates(files) {
      const session = runner.debugged?.session;
      return session ? runner.images.statesOf(files, session.launch.program, session.machine) : [];
    },
    debugMove: (move) => runner.debug((session) => session.move(move)),
    timeline: () => runner.debugger?.timeline() ?? null,
    chooseProcessor: (id) => runner.debug(() => paused().choose(id)),
    setWatched: (expression, frame, on) => runner.debug(() => paused().setWatched(expression, frame, on)),
    assign: (expression, frame, text) => runner.debug(() => paused().assign(expression, frame, text)),
    variables: (frame) => paused().variables(frame),
    evaluate: (expression, frame) => paused().evaluate(expression, frame),
    partsOf: (expression, frame) => paused().partsOf(expression, frame),
    instructions: (frame) => paused().instructions(frame),
    stacks: () => paused().stacks(),
    readMemory: (expression, frame, count) => paused().memory(expression, frame, count),
  };
}
