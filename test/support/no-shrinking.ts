import fc from 'fast-check';

// Mutation testing asks only whether a property fails, so the search for its smallest failing case is skipped.
fc.configureGlobal({ ...fc.readConfigureGlobal(), endOnFailure: true });
