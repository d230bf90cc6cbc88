import { testRandomCases } from './random-runs';

testRandomCases(1);
