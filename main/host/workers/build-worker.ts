import { buildService } from '../build-service';
import { connectToHost } from './connect';

connectToHost(() => buildService);
