// The real choices that come up while a project is worked out. The work does not stop at one: it goes on with the first
// option and leaves the question open, so that the editor can still check a file. Nothing runs until it is answered.
import { sameName } from './paths';

export interface Option {
  /** The id stays the same from one start of Ferrite to the next, so that an answer can be remembered. */
  id: string;
  label: string;
}

export interface Question {
  /** A sentence that says what there are several of, without its full stop. */
  message: string;
  options: Option[];
  /** The id of the option that was chosen, or that was clearly the one meant. An open question has none. */
  answer?: string;
  /** The options are programs, and not files for one program. */
  isOfProgram: boolean;
}

export class Questions {
  readonly asked: Question[] = [];

  /** `choices` are the ids or labels of the options that the user has chosen, the latest first. */
  constructor(private readonly choices: readonly string[]) {}

  /** `likely` is the program to take if the user has chosen none. There must be at least one option. */
  chooseProgram<Item extends Option>(message: string, items: readonly Item[], likely?: Item): Item {
    return this.choose({ message, isOfProgram: true }, items, likely);
  }

  chooseFile(message: string, items: readonly Option[], likely?: Option): Option {
    return this.choose({ message, isOfProgram: false }, items, likely);
  }

  private choose<Item extends Option>(
    topic: Pick<Question, 'message' | 'isOfProgram'>,
    items: readonly Item[],
    likely?: Item,
  ): Item {
    if (items.length === 1) return items[0];
    const chosen = this.choices.flatMap((choice) => items.filter((item) => isMeantBy(item, choice))).at(0) ?? likely;
    const options = items.map(({ id, label }) => ({ id, label }));
    if (!this.asked.some((question) => question.message === topic.message))
      this.asked.push({ ...topic, options, answer: chosen?.id });
    return chosen ?? items[0];
  }
}

export function isMeantBy({ id, label }: Option, choice: string): boolean {
  return id === choice || sameName(label, choice);
}
