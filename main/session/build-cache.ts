// The results of this thread's earlier builds. Every build of a plan uses them, so it compiles only what has changed.
import { BuildCache } from '@core/common/build-cache';

export const buildCache = new BuildCache();
