// Asks the user a question that has come up in a folder without a ferrite.json. The host remembers the answer.
import type { Question } from '@core/project/questions';
import { useDocuments } from '../editor/documents';
import { host } from '../host';
import { pick } from '../ui/dialogs';

/** Returns false if the user has cancelled. */
export async function ask({ message, options, answer, isOfProgram }: Question): Promise<boolean> {
  const items = options.map(({ id, label }) => ({ id, title: label, hint: id === answer ? 'chosen' : undefined }));
  const chosen = await pick(message, isOfProgram ? 'Choose the program' : 'Choose the file to use', items);
  if (chosen) await host.answerQuestion(chosen.id);
  return chosen !== undefined;
}

/** Asks which of the open folder's programs is meant, and shows its main source. Returns false if none is shown. */
export async function chooseProgram(question: Question): Promise<boolean> {
  if (!(await ask(question))) return false;
  const main = await host.mainSource();
  if (!main) return false;
  if ('question' in main) return chooseProgram(main.question);
  await useDocuments().open(main.path);
  return true;
}
