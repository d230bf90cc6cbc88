// A C program of many files, in the language of 1983, with the output that it must give.
//
// The program passes a block of numbers through a row of stages, and prints a checksum after each. Every stage is a
// file with one function of each kind below, and a seed chooses their order and their constants. Beside the C of each
// kind is the same step in TypeScript, so the expected output does not come from any C compiler.

/** Microware's linker sees only the first 29 words of its command line, which leaves room for 25 objects. */
const STAGES = 23;
const CELLS = 32;
/** Every cell stays below this, so no step depends on how an int overflows. */
const RANGE = 1000;

type Choose = (least: number, most: number) => number;

interface Step {
  /** Declarations and functions. The function that has the step's name changes `cells` in place. */
  source: string;
  model: (cells: number[]) => number[];
}

const KINDS: Record<string, (choose: Choose) => Step> = {
  lookup(choose) {
    const table = Array.from({ length: 16 }, () => choose(0, RANGE - 1));
    return {
      source: `static int table[16] = {
    ${table.slice(0, 8).join(', ')},
    ${table.slice(8).join(', ')}
};

static lookup(cells)
register int *cells;
{
    int left;

    for (left = CELLS; left > 0; left--) {
        *cells = (*cells + table[*cells & 15]) % RANGE;
        cells++;
    }
}`,
      model: (cells) => cells.map((cell) => (cell + table[cell & 15]) % RANGE),
    };
  },

  sort(choose) {
    const from = choose(0, CELLS / 2);
    const to = from + choose(4, CELLS / 2);
    return {
      source: `static sort(cells)
int cells[];
{
    int next, at, held;

    for (next = ${from + 1}; next < ${to}; next++) {
        held = cells[next];
        for (at = next; at > ${from} && cells[at - 1] > held; at--)
            cells[at] = cells[at - 1];
        cells[at] = held;
    }
}`,
      model: (cells) => [...cells.slice(0, from), ...cells.slice(from, to).sort((a, b) => a - b), ...cells.slice(to)],
    };
  },

  machine(choose) {
    const states = Array.from({ length: 5 }, () => ({ add: choose(1, 99), odd: choose(0, 4), even: choose(0, 4) }));
    const cases = states.map(
      ({ add, odd, even }, state) => `        case ${state}:
            state = cells[at] & 1 ? ${odd} : ${even};
            cells[at] += ${add};
            break;`,
    );
    return {
      source: `static machine(cells)
int *cells;
{
    int at, state;

    state = 0;
    for (at = 0; at < CELLS; at++) {
        switch (state) {
${cases.join('\n')}
        }
        if (cells[at] >= RANGE)
            cells[at] -= RANGE;
    }
}`,
      model(cells) {
        let state = states[0];
        return cells.map((cell) => {
          const { add, odd, even } = state;
          state = states[cell & 1 ? odd : even];
          return (cell + add) % RANGE;
        });
      },
    };
  },

  divide(choose) {
    const pivot = choose(200, 800);
    return {
      source: `static divide(cells)
int *cells;
{
    struct node nodes[CELLS], *low, *high, **list;
    int at;

    low = high = NULL;
    for (at = 0; at < CELLS; at++) {
        list = cells[at] < ${pivot} ? &low : &high;
        nodes[at].value = cells[at];
        nodes[at].link = *list;
        *list = &nodes[at];
    }
    unlist(high, unlist(low, cells));
}`,
      model: (cells) => [...cells.filter((cell) => cell >= pivot), ...cells.filter((cell) => cell < pivot)].reverse(),
    };
  },

  digits(choose) {
    const base = choose(3, 9);
    return {
      source: `static digits(cells)
int *cells;
{
    char text[12];
    register char *digit;
    int at;

    for (at = 0; at < CELLS; at++) {
        spell(text, cells[at], ${base});
        for (digit = text; *digit != '\\0'; digit++)
            cells[at] += *digit - '0';
        cells[at] %= RANGE;
    }
}`,
      model: (cells) =>
        cells.map((cell) => [...cell.toString(base)].reduce((sum, digit) => sum + Number(digit), cell) % RANGE),
    };
  },

  scramble(choose) {
    const [factor, modulus] = [choose(100, 999), choose(50_000, 999_999)];
    return {
      source: `static scramble(cells)
int *cells;
{
    long total;
    int at;

    total = 1L;
    for (at = 0; at < CELLS; at++) {
        total = (total * ${factor}L + cells[at]) % ${modulus}L;
        cells[at] = (int)(total % RANGE);
    }
}`,
      model(cells) {
        let total = 1;
        return cells.map((cell) => {
          total = (total * factor + cell) % modulus;
          return total % RANGE;
        });
      },
    };
  },
};

const HEADER = `#include <stdio.h>

#define CELLS ${CELLS}
#define RANGE ${RANGE}

struct node {
    int value;
    struct node *link;
};

extern int *unlist();
extern char *spell();
`;

const SHARED = `#include "stages.h"

/* Copies a list's values into cells, and returns the cell after the last. */
int *unlist(list, cells)
register struct node *list;
int *cells;
{
    for (; list != NULL; list = list->link)
        *cells++ = list->value;
    return cells;
}

/* Writes a number's digits, and returns their end. */
char *spell(text, number, base)
char *text;
{
    if (number >= base)
        text = spell(text, number / base, base);
    *text++ = '0' + number % base;
    *text = '\\0';
    return text;
}

checksum(cells)
int *cells;
{
    int at, sum;

    sum = 0;
    for (at = 0; at < CELLS; at++)
        sum = (sum * 3 + cells[at]) % 9973;
    return sum;
}
`;

const checksum = (cells: number[]) => cells.reduce((sum, cell) => (sum * 3 + cell) % 9973, 0);

const mainFile = (names: string[]) => `#include "stages.h"

${names.map((name) => `extern int ${name}();`).join('\n')}

static int (*stages[])() = {
    ${names.join(',\n    ')}
};

main()
{
    int cells[CELLS], at;

    for (at = 0; at < CELLS; at++)
        cells[at] = at * at;
    for (at = 0; at < ${names.length}; at++)
        printf("%d\\n", (*stages[at])(cells));
}
`;

const stageFile = (name: string, steps: (Step & { kind: string })[]) => `#include "stages.h"

${steps.map(({ source }) => source).join('\n\n')}

${name}(cells)
int *cells;
{
${steps.map(({ kind }) => `    ${kind}(cells);`).join('\n')}
    return checksum(cells);
}
`;

/** The minimal standard generator of Park and Miller. */
function chooser(seed: number): Choose {
  let state = seed;
  return (least, most) => {
    state = (state * 48271) % 0x7fffffff;
    return least + (state % (most - least + 1));
  };
}

export function manyFiles(seed: number, stages = STAGES): { files: Record<string, string>; output: string } {
  const choose = chooser(seed);
  const names = Array.from({ length: stages }, (_, index) => `stage${index + 1}`);
  const files: Record<string, string> = { 'stages.h': HEADER, 'main.c': mainFile(names), 'shared.c': SHARED };
  let cells = Array.from({ length: CELLS }, (_, at) => at * at);
  let output = '';
  for (const name of names) {
    const steps = Object.entries(KINDS)
      .map(([kind, make]) => ({ kind, rank: choose(0, 999), ...make(choose) }))
      .sort((left, right) => left.rank - right.rank);
    files[`${name}.c`] = stageFile(name, steps);
    cells = steps.reduce((before, { model }) => model(before), cells);
    output += `${checksum(cells)}\n`;
  }
  return { files, output };
}
