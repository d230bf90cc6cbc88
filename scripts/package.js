import { packageApp } from './packaging.js';

await packageApp();
