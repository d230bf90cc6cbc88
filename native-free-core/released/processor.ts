// Converts processors and probes between the package's contract, which knows only the program that was started, and
// Ferrite's own, in which that program is one image among several.
import { breakpointsIn, imageBase, MAIN_IMAGE, mainBreakpoints } from '../common/processor';
import type { Probes, Processor } from '../common/processor';
import type * as Released from './types';

// A machine caches what it derives from a Probes object, so the same object must always convert to the same result.
const CURRENT_PROBES = new WeakMap<Released.Probes, Probes>();
const RELEASED_PROBES = new WeakMap<Probes, Released.Probes>();

export function currentProbes(released: Released.Probes): Probes {
  const { breakpoints, watched, costs } = released;
  const probes = CURRENT_PROBES.get(released) ?? {
    breakpoints: mainBreakpoints(breakpoints),
    watched,
    costs: costs && new Map([[MAIN_IMAGE, costs]]),
  };
  CURRENT_PROBES.set(released, probes);
  return probes;
}

export function releasedProbes(probes: Probes): Released.Probes {
  const released = RELEASED_PROBES.get(probes) ?? {
    breakpoints: breakpointsIn(probes, MAIN_IMAGE),
    watched: probes.watched,
    costs: probes.costs?.get(MAIN_IMAGE),
  };
  RELEASED_PROBES.set(probes, released);
  // If these reach one of Ferrite's own machines, it gets back all that the package's contract cannot say.
  CURRENT_PROBES.set(released, probes);
  return released;
}

export function releasedProcessor({ images, ...rest }: Processor): Released.Processor {
  return { ...rest, programBase: imageBase({ images }, MAIN_IMAGE) };
}

/** A caller's processor may be an instance of a class, so its methods are called on it rather than copied. */
export function currentProcessor(processor: Released.Processor): Processor {
  const { id, title, pc, wordBits, programBase, stack } = processor;
  return {
    id,
    title,
    pc,
    wordBits,
    stack,
    // The package's contract gives no size, so all that lies above the base counts as the program.
    images: programBase === undefined ? [] : [{ name: MAIN_IMAGE, base: programBase, size: Infinity }],
    registers: () => processor.registers(),
    setRegister: (name, value) => processor.setRegister(name, value),
    read: (address) => processor.read(address),
    write: (address, value) => processor.write(address, value),
    disassemble: (address, name) => processor.disassemble(address, name),
    callStack: processor.callStack?.bind(processor),
    segment: processor.segment?.bind(processor),
    realOf: processor.realOf?.bind(processor),
    describe: processor.describe?.bind(processor),
  };
}
