import { testRandomCases } from './random-runs';

testRandomCases(0.06);
