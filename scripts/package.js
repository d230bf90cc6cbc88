// `npm run package`: builds the desktop app as a folder under release/.
import { packageApp } from './packaging.js';

await packageApp();
