import { buildInWorkspace } from '../build-service';
import { connectToHost } from './connect';

connectToHost(() => ({ build: buildInWorkspace }));
