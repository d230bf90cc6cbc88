import fc from 'fast-check';

// The same cases on every run, unless FERRITE_SEED asks for others.
fc.configureGlobal({ seed: Number(process.env.FERRITE_SEED ?? 6809) });
