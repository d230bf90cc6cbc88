// The entry point of the thread that answers questions about names, with the functions of name-service.ts.
import { nameService } from '../name-service';
import { connectToHost } from './connect';

connectToHost(() => nameService);
