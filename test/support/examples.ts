/** By the gallery's title: the main source, a line to type, and something that is then printed. */
export const EXAMPLE_OUTPUTS: Record<string, { main: string; typed?: string; output: string }> = {
  'Read a line': { main: 'greet/greet.a', typed: 'Ada', output: 'Ada' },
  'Prime numbers': { main: 'sieve/sieve.a', output: '97' },
  'Hello, mod and emod': { main: 'hello/hello.asm', output: 'Hello' },
  Temperatures: { main: 'c-hello/hello.c', output: '100 F is  37.8 C' },
  'Eight queens': { main: 'c-queens/queens.c', output: '92 solutions' },
  Capitals: { main: 'um-hello/hello.ums', typed: 'quiet', output: 'QUIET' },
  Calculator: { main: 'calculator/calculator.ums', typed: '6 7 * 50 -', output: '-8' },
  'Squares on tape': { main: 'sir-squares/squares.sir', output: '144' },
  'Bottles of beer': { main: 'gpm-for/verses.gpm', output: '40320' },
  Backwards: { main: 'lowl-words/reverse.lwl', typed: 'stressed', output: 'DESSERTS' },
};
