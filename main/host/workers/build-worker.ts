// The entry point of a build thread. The host starts two, and calls the functions of build-service.ts on them.
import { buildService } from '../build-service';
import { connectToHost } from './connect';

connectToHost(() => buildService);
